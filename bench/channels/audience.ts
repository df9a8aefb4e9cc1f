import type { ChannelMessage } from "@/client/channel-protocol";
import type { Acknowledgement } from "@/client/protocol";
import { type Client, connectAll, disconnectAll } from "../load/clients";

export const CHANNEL = "bench";

const MESSAGE = { text: "Meet at the north gate in two minutes, and bring the healer." };
const PATIENCE_MS = 60_000;

async function must({ socket }: Client, command: string, payload: object): Promise<string> {
  const answer: Acknowledgement<{ timetoken: string }> = await socket
    .timeout(PATIENCE_MS)
    .emitWithAck(command, payload);
  if (!answer.ok) throw new Error(`${command}: ${answer.error.message}`);
  return answer.timetoken;
}

/** The subscribers of one channel on one server. A message counts only once all of them have had it, in order. */
export class Audience {
  private readonly arrivals = new Map<string, { count: number; done: Promise<void>; finish(): void }>();
  private outOfOrder = 0;

  private constructor(private readonly clients: Client[]) {}

  static async gather(url: string, tokens: readonly string[]): Promise<Audience> {
    const audience = new Audience(await connectAll(url, tokens));
    await Promise.all(audience.clients.map((client) => audience.listen(client)));
    return audience;
  }

  /** Deliveries a second. Each publisher sends its next message when its last has reached everyone. */
  async rate(publishers: number, seconds: number): Promise<number> {
    const startedAt = performance.now();
    let messages = 0;
    const publish = async (client: Client): Promise<void> => {
      for (; performance.now() - startedAt < seconds * 1000; messages++) {
        const timetoken = await must(client, "channel:publish", { channel: CHANNEL, message: MESSAGE, type: "chat" });
        await this.reachesAll(timetoken);
      }
    };
    await Promise.all(this.clients.slice(0, publishers).map(publish));
    if (this.outOfOrder > 0) throw new Error(`${this.outOfOrder} deliveries were repeated or out of order.`);
    return (messages * this.clients.length) / ((performance.now() - startedAt) / 1000);
  }

  leave(): void {
    disconnectAll(this.clients);
  }

  private async listen(client: Client): Promise<void> {
    let last = "";
    client.socket.on("message", ({ timetoken }: ChannelMessage) => {
      if (timetoken <= last) this.outOfOrder++;
      last = timetoken;
      const arrival = this.arrival(timetoken);
      if (++arrival.count === this.clients.length) arrival.finish();
    });
    await must(client, "channel:subscribe", { channels: [CHANNEL] });
  }

  private arrival(timetoken: string): { count: number; done: Promise<void>; finish(): void } {
    let arrival = this.arrivals.get(timetoken);
    if (!arrival) {
      let finish = (): void => {};
      const done = new Promise<void>((resolve) => (finish = resolve));
      this.arrivals.set(timetoken, (arrival = { count: 0, done, finish }));
    }
    return arrival;
  }

  private reachesAll(timetoken: string): Promise<void> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(reject, PATIENCE_MS, new Error(`Message ${timetoken} did not reach every subscriber.`));
      void this.arrival(timetoken).done.then(() => {
        clearTimeout(timer);
        this.arrivals.delete(timetoken);
        resolve();
      });
    });
  }
}
