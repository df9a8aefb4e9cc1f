import type { IncomingMessage } from "node:http";
import { LIMITS } from "@/client/limits";
import type { Departure } from "@/server/core/channels/presence";
import { Refusal } from "@/server/core/refusal";
import { Batcher } from "@/server/platform/batcher";
import { addressOf } from "../address";
import type { Services } from "../services";
import { channelCommands, followOwnChannels } from "./channel-commands";
import { type Admitted, type Connection, type Dispatch, dispatcher } from "./commands";
import { matchmakingCommands } from "./matchmaking-commands";
import type { ConnectionOutlet } from "./outlet";
import { Roster } from "./roster";

const HANDSHAKES_PER_TURN = 100;

/** What every transport calls, in the order of a connection's life. A token is the only credential; cookies are ignored. */
export class Realtime {
  readonly dispatch: Dispatch;
  private readonly roster: Roster;
  /** Thousands who connect at once would otherwise hold the event loop for seconds, and cost this node its locks. */
  private readonly handshakes = new Batcher<null, null>({ capacity: HANDSHAKES_PER_TURN }, async (turns) => turns);
  private readonly countByAddress = new Map<string, number>();
  private openCount = 0;

  constructor(private readonly services: Services) {
    const { channels, prometheus } = services;
    this.roster = new Roster(services, (connection, previous) => followOwnChannels(channels, connection, previous));
    this.dispatch = dispatcher({ ...matchmakingCommands(services), ...channelCommands(channels) }, services);
    prometheus.gauge("connections", "Open player connections.", () => this.openCount);
  }

  /** Only browsers send an origin. */
  async allowsOrigin({ headers: { origin, host } }: IncomingMessage): Promise<boolean> {
    await this.handshakes.add(null);
    return origin === undefined || origin.endsWith(`://${host}`) || this.services.accounts.isAllowedOrigin(origin);
  }

  /** Counts a network connection against its address, until the returned function is called. */
  countAddress(request: IncomingMessage): () => void {
    const address = addressOf(request, this.services.settings.trustProxy);
    const add = (change: number): void => {
      const count = (this.countByAddress.get(address) ?? 0) + change;
      if (count > 0) this.countByAddress.set(address, count);
      else this.countByAddress.delete(address);
    };
    add(1);
    return () => add(-1);
  }

  checkAddress(request: IncomingMessage): void {
    const [{ rateLimits, trustProxy }, most] = [this.services.settings, LIMITS.connectionsPerAddress];
    if (!rateLimits || (this.countByAddress.get(addressOf(request, trustProxy)) ?? 0) <= most) return;
    throw new Refusal("rate_limited", `One address can have at most ${most} connections.`);
  }

  /** Records the player as online. Unless `open` follows in the same turn of the event loop, that is undone. */
  async admit(outlet: ConnectionOutlet, token: string): Promise<Admitted> {
    await this.handshakes.add(null);
    const admitted = await this.roster.admit(outlet, await this.services.tokens.verify(token));
    setImmediate(() => outlet.isOpen || this.roster.release(admitted));
    return admitted;
  }

  /** Sends the first state. From here on the connection takes commands, and must be given to `close` when it ends. */
  open(admitted: Admitted): Connection {
    const { outlet, playerId, state } = admitted;
    this.openCount++;
    outlet.send({ event: "state", payload: state });
    return Object.assign(admitted, { subscriber: this.services.channels.subscriptions.connect(playerId, outlet) });
  }

  close(connection: Connection, departure: Departure): void {
    this.openCount--;
    this.roster.release(connection);
    this.services.channels.subscriptions.disconnect(connection.subscriber, departure);
    connection.outlet.flushed();
  }

  /** Call before the transports shut down, so that nobody is punished for the disconnect. */
  async drain(): Promise<void> {
    await this.roster.drain();
    await this.services.store.drain();
  }
}
