import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

/** A TCP relay in front of a test's server, which the test can cut, or make lose the server's answers. */
export class Cable {
  private readonly sockets = new Set<Socket>();
  private readonly relay = createServer({ noDelay: true }, (near) => this.join(near));
  private readonly silent = new WeakSet<Socket>();
  private swallows = false;
  private plugged = true;
  private deaf = false;
  url = "";

  constructor(private readonly target: string) {}

  async start() {
    await once(this.relay.listen(0, "127.0.0.1"), "listening");
    const url = new URL(this.target);
    url.host = `127.0.0.1:${(this.relay.address() as AddressInfo).port}`;
    this.url = url.href.replace(/\/$/, "");
    return this;
  }

  /** What the client sends still arrives, but nothing comes back until the cable has been cut. */
  loseAnswers() {
    this.deaf = true;
  }

  /** Stops reading, as a frozen client does, so that what the server sends piles up on its side. */
  stall() {
    for (const socket of this.sockets) socket.pause();
  }

  unstall() {
    for (const socket of this.sockets) socket.resume();
  }

  /** Open connections carry nothing more, not even their end, as after a failover. New ones work, unless `newToo`. */
  goSilent({ newToo = false } = {}) {
    this.swallows = newToo;
    for (const socket of this.sockets) this.silent.add(socket.unpipe().pause());
  }

  cut() {
    this.plugged = false;
    this.deaf = false;
    for (const socket of this.sockets) socket.destroy();
  }

  mend() {
    this.plugged = true;
    this.swallows = false;
  }

  stop() {
    this.cut();
    this.relay.close();
  }

  private join(near: Socket) {
    if (!this.plugged) return void near.destroy();
    if (this.swallows) return void this.sockets.add(near.on("error", () => {}));
    const far = connect({ port: Number(new URL(this.target).port), host: "127.0.0.1", noDelay: true });
    near.pipe(far);
    far.on("data", (data) => this.deaf || near.write(data));
    for (const socket of [near, far]) {
      this.sockets.add(socket);
      socket.on("error", () => {});
      socket.on("close", () => {
        this.sockets.delete(socket);
        if (this.silent.has(socket)) return;
        near.end();
        far.end();
      });
    }
  }
}
