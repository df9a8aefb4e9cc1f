import { Channels } from "./channels";
import { type ClientEvents, type ConnectionState, Link, type LinkOptions } from "./link";
import { MatchwrightError } from "./matchwright-error";
import { Party, type SendCommand } from "./party";
import { CLOSED, PendingCommands } from "./pending-commands";
import type { CommandAnswer, CommandInput, PlayerState } from "./protocol";
import { refreshInMs } from "./token-expiry";

export interface ClientOptions extends LinkOptions {
  /** How long `connect` and each command keep trying. The default is 30,000. */
  timeoutMs?: number;
}

const DEFAULT_TIMEOUT_MS = 30_000;

/** One player's connection to Matchwright. It starts to connect at once, and reconnects until it is closed. */
export class MatchwrightClient {
  readonly party: Party;
  readonly channels: Channels;
  private readonly link: Link;
  private readonly pending: PendingCommands;
  private refreshTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly options: ClientOptions) {
    this.link = new Link(options);
    this.pending = new PendingCommands(this.link, options.timeoutMs ?? DEFAULT_TIMEOUT_MS);
    this.party = new Party(this.send);
    this.channels = new Channels(this.link, this.pending);
    this.on("connection", () => this.planRefresh());
  }

  /** The newest state; null until the first connection. It is kept while the connection is away. */
  get state(): PlayerState | null {
    return this.link.state;
  }

  get connection(): ConnectionState {
    return this.link.connection;
  }

  /** The server's time, in milliseconds since 1970. Count down with this, because a player's clock can be wrong. */
  nowMs(): number {
    return this.link.nowMs();
  }

  /** Returns the function that stops listening. */
  on<Name extends keyof ClientEvents>(name: Name, listener: (payload: ClientEvents[Name]) => void): () => void {
    return this.link.events.on(name, listener);
  }

  /** Resolves to the present or next state that passes `test`. Rejects when the client closes. */
  waitFor(test: (state: PlayerState) => unknown): Promise<PlayerState> {
    return new Promise((resolve, reject) => {
      const check = (): void => {
        const { state, connection } = this;
        if (state && test(state)) resolve(state);
        else if (connection.status === "closed") reject(new MatchwrightError(connection.error ?? CLOSED));
        else return;
        for (const stop of stops) stop();
      };
      const stops = [this.on("state", check), this.on("connection", check)];
      check();
    });
  }

  /** Joins a queue. A party's leader joins for all. */
  search(input: CommandInput<"queue:join">): Promise<CommandAnswer<"queue:join">> {
    return this.send("queue:join", input);
  }

  /** Leaves the queue. During a ready check, this declines. */
  async leave(): Promise<void> {
    await this.send("queue:leave", {});
  }

  async accept(matchId?: string): Promise<void> {
    await this.send("match:accept", this.match(matchId));
  }

  async decline(matchId?: string): Promise<void> {
    await this.send("match:decline", this.match(matchId));
  }

  /** One rank for each team: 1 is best, and equal ranks draw. */
  async report(ranks: number[], matchId?: string): Promise<void> {
    await this.send("match:report", { ...this.match(matchId), ranks });
  }

  async leaveMatch(matchId?: string): Promise<void> {
    await this.send("match:leave", this.match(matchId));
  }

  /** Commands that are still unanswered reject. A ticket outlives the connection by its queue's grace time. */
  close(): void {
    this.link.close(null);
  }

  private readonly send: SendCommand = (name, input) => {
    // A search that is still unsent must not follow the leave that was meant to end it, even for a moment.
    if (name === "queue:leave") this.pending.supersede("queue:join");
    return this.pending.send(name, () => input, {
      sequence: "matchmaking",
      about: name === "queue:join" ? name : undefined,
    });
  };

  private match(matchId = this.state?.match?.id): { matchId: string } {
    if (matchId === undefined) throw new MatchwrightError({ code: "conflict", message: "The player is in no match." });
    return { matchId };
  }

  private planRefresh(): void {
    clearTimeout(this.refreshTimer);
    const { getToken } = this.options;
    if (!getToken || this.connection.status !== "connected") return;
    const refresh = async (): Promise<void> => {
      const token = await getToken();
      await this.pending.send("token:refresh", () => ({ token }), { once: true });
      this.link.token = token;
    };
    // A failure is tried again in half of the time that is left. After the expiry, reconnecting asks for a token.
    const again = (): void => this.planRefresh();
    const inMs = refreshInMs(this.link.token ?? "", this.nowMs());
    this.refreshTimer = setTimeout(() => void refresh().then(again, again), inMs);
  }
}

/** Resolves once the client has the player's state. Rejects if the player is refused, or after `timeoutMs`. */
export async function connect(options: ClientOptions): Promise<MatchwrightClient> {
  const client = new MatchwrightClient(options);
  let cause = client.connection.error;
  const giveUp = (): void => {
    cause = client.connection.error ?? { code: "unavailable", message: `${options.url} did not answer in time.` };
    client.close();
  };
  const deadline = setTimeout(giveUp, options.timeoutMs ?? DEFAULT_TIMEOUT_MS);
  try {
    await client.waitFor(() => true);
    return client;
  } catch (error) {
    throw cause ? new MatchwrightError(cause) : error;
  } finally {
    clearTimeout(deadline);
  }
}
