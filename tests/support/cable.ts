import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

/** A TCP relay in front of a test's server, which the test can cut, or make lose the server's answers. */
export class Cable {
  private readonly sockets = new Set<Socket>();
  private readonly relay = createServer((near) => this.join(near));
  private plugged = true;
  private deaf = false;
  url = "";

  constructor(private readonly target: string) {}

  async start() {
    await once(this.relay.listen(0, "127.0.0.1"), "listening");
    this.url = `http://127.0.0.1:${(this.relay.address() as AddressInfo).port}`;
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

  cut() {
    this.plugged = false;
    this.deaf = false;
    for (const socket of this.sockets) socket.destroy();
  }

  mend() {
    this.plugged = true;
  }

  stop() {
    this.cut();
    this.relay.close();
  }

  private join(near: Socket) {
    if (!this.plugged) return void near.destroy();
    const far = connect(Number(new URL(this.target).port), "127.0.0.1");
    near.pipe(far);
    far.on("data", (data) => this.deaf || near.write(data));
    for (const socket of [near, far]) {
      this.sockets.add(socket);
      socket.on("error", () => {});
      socket.on("close", () => {
        this.sockets.delete(socket);
        near.end();
        far.end();
      });
    }
  }
}
