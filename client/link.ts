import { io, type ManagerOptions, type Socket } from "socket.io-client";
import { isPassing, pauseAfterMs } from "./backoff";
import type { ChannelEvents } from "./channel-protocol";
import { Emitter } from "./emitter";
import type { ErrorBody } from "./errors";
import { MatchwrightError } from "./matchwright-error";
import type { Acknowledgement, PlayerState } from "./protocol";

export interface LinkOptions {
  /** The server's address, such as `http://127.0.0.1:3000`. */
  url: string;
  /** The token to start with. Without it, the client asks `getToken`. */
  token?: string;
  /** Gives a new token: at the start, before one expires, and after one was refused. */
  getToken?: () => string | Promise<string>;
  /** Passed on to Socket.IO: `transports`, `path`, `extraHeaders`. */
  socketOptions?: Partial<ManagerOptions>;
}

export interface ConnectionState {
  /** `closed` is final: the game closed the client, or the server refused the player and no new token helped. */
  status: "connecting" | "connected" | "reconnecting" | "closed";
  /** Why it is not connected. Null while it is, before the first failure, and after `close()`. */
  error: ErrorBody | null;
}

export type ClientEvents = { state: PlayerState; connection: ConnectionState } & {
  [Name in keyof ChannelEvents]: Parameters<ChannelEvents[Name]>[0];
};

const CLOCK_SAMPLES = 8;
/** A connection that ends sooner than this counts as one more failure, so that a flapping one backs off. */
const STEADY_MS = 5000;
const LOST: ErrorBody = { code: "unavailable", message: "The connection to the server was lost." };

/**
 * Keeps one connection to the server, for as long as the player is let in.
 *
 * Each attempt has a socket of its own. Socket.IO's own reconnection gives up after a refusal or a disconnect by the
 * server, and replays what was emitted while it was away, however stale.
 */
export class Link {
  readonly events = new Emitter<ClientEvents>();
  connection: ConnectionState = { status: "connecting", error: null };
  state: PlayerState | null = null;
  token: string | undefined;
  private socket: Socket | null = null;
  private retry: ReturnType<typeof setTimeout> | undefined;
  private failures = 0;
  private connectedAtMs = 0;
  /** The token came from `getToken` and has yet to be accepted, so its refusal is final. */
  private tokenIsUntried = false;
  private offsetsMs: number[] = [];

  constructor(private readonly options: LinkOptions) {
    if (!options.token && !options.getToken) {
      throw new MatchwrightError({ code: "invalid", message: "Give the client a token, a getToken function or both." });
    }
    this.token = options.token || undefined;
    globalThis.addEventListener?.("online", this.retryNow);
    void this.open();
  }

  /** A state is always older than its arrival, so the sample that is furthest ahead is the most exact. */
  nowMs(): number {
    return Date.now() + (this.offsetsMs.length > 0 ? Math.max(...this.offsetsMs) : 0);
  }

  /** Sends on the present connection. If that ends first, `onAnswer` is never called. */
  emit(name: string, payload: unknown, onAnswer: (answer: Acknowledgement) => void): void {
    const { socket } = this;
    socket?.emit(name, payload, (answer: Acknowledgement) => socket === this.socket && onAnswer(answer));
  }

  close(error: ErrorBody | null): void {
    if (this.connection.status === "closed") return;
    clearTimeout(this.retry);
    globalThis.removeEventListener?.("online", this.retryNow);
    this.dropSocket();
    this.report({ status: "closed", error });
  }

  private readonly retryNow = (): void => {
    if (this.retry !== undefined) void this.open();
  };

  private async open(): Promise<void> {
    clearTimeout(this.retry);
    this.retry = undefined;
    try {
      this.tokenIsUntried ||= this.token === undefined;
      this.token ??= await this.options.getToken?.();
    } catch (error) {
      const final = error instanceof MatchwrightError && !isPassing(error) && error.code !== "internal";
      if (final) return this.close({ code: error.code, message: error.message });
      const cause = error instanceof Error ? error.message : String(error);
      return this.fail({ code: "unavailable", message: `No token could be got: ${cause}` });
    }
    if (this.connection.status !== "closed") this.listen(this.newSocket());
  }

  private newSocket(): Socket {
    return io(this.options.url, {
      transports: ["websocket", "polling"],
      tryAllTransports: true,
      ...this.options.socketOptions,
      auth: { token: this.token },
      autoConnect: true,
      forceNew: true,
      reconnection: false,
    });
  }

  private listen(socket: Socket): void {
    this.socket = socket;
    const unreachable: ErrorBody = { code: "unavailable", message: `${this.options.url} cannot be reached.` };
    socket.on("connect_error", ({ data }: Error & { data?: ErrorBody }) => this.fail(data?.code ? data : unreachable));
    socket.on("disconnect", () => this.fail(LOST));
    socket.onAny((name: string, payload: unknown) => {
      if (name === "state") this.take(payload as PlayerState);
      else if (name === "closing") this.fail(payload as ErrorBody);
      else this.events.emit(name as keyof ChannelEvents, payload as never);
    });
  }

  private take(state: PlayerState): void {
    // The first state of a connection is the truth even if its version is lower, as after a restored backup.
    const isFirst = this.connection.status !== "connected";
    if (!isFirst && this.state && state.version < this.state.version) return;
    const earlier = isFirst ? [] : this.offsetsMs.slice(1 - CLOCK_SAMPLES);
    this.offsetsMs = [...earlier, Date.parse(state.now) - Date.now()];
    this.state = state;
    if (isFirst) {
      this.tokenIsUntried = false;
      this.connectedAtMs = Date.now();
      this.report({ status: "connected", error: null });
    }
    this.events.emit("state", state);
  }

  private fail(error: ErrorBody): void {
    if (this.connection.status === "closed") return;
    const mayGetAnother = error.code === "unauthorized" && this.options.getToken && !this.tokenIsUntried;
    if (mayGetAnother) this.token = undefined;
    else if (!isPassing(error) && error.code !== "internal") return this.close(error);

    if (this.connection.status === "connected" && Date.now() - this.connectedAtMs > STEADY_MS) this.failures = 0;
    this.dropSocket();
    this.retry = setTimeout(() => void this.open(), pauseAfterMs(this.failures++, error));
    this.report({ status: this.state ? "reconnecting" : "connecting", error });
  }

  private dropSocket(): void {
    this.socket?.off().offAny().disconnect();
    this.socket = null;
  }

  private report(connection: ConnectionState): void {
    this.connection = connection;
    this.events.emit("connection", connection);
  }
}
