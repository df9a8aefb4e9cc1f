import { isPassing, pauseAfterMs } from "./backoff";
import type { ErrorBody } from "./errors";
import type { ConnectionState, Link } from "./link";
import { MatchwrightError } from "./matchwright-error";
import type { Acknowledgement } from "./protocol";

export interface SendOptions {
  /** Commands of one sequence go one at a time, so that a retry cannot overtake a later command. */
  sequence?: string;
  /** A later command about the same thing means that this one is not sent again. */
  about?: unknown;
  /** Sent at most once, and only if there is a connection now. */
  once?: boolean;
  /** Waits for a connection for as long as the client lives. */
  noTimeout?: boolean;
  /** Called before any event that the server sent after its answer. */
  onStored?: (answer: object) => void;
}

type Timer = ReturnType<typeof setTimeout>;

interface Request extends SendOptions {
  name: string;
  /** Read at each attempt. */
  payload: () => unknown;
  phase: "due" | "sent" | "pausing";
  failures: number;
  /** Why it must not be sent again. */
  noRetry?: ErrorBody;
  lastError?: ErrorBody;
  pause?: Timer;
  deadline?: Timer;
  resolve(answer: object): void;
  reject(error: MatchwrightError): void;
}

export const CLOSED: ErrorBody = { code: "unavailable", message: "The client is closed." };
const OFFLINE: ErrorBody = { code: "unavailable", message: "There is no connection to the server." };
const SUPERSEDED: ErrorBody = { code: "conflict", message: "A later command took the place of this one." };

/** Holds each command until the server has answered it, and sends it again after a failure that may pass. */
export class PendingCommands {
  private readonly requests = new Set<Request>();

  constructor(
    private readonly link: Link,
    private readonly timeoutMs: number,
  ) {
    link.events.on("connection", (connection) => this.follow(connection));
  }

  send<Answer>(name: string, payload: () => unknown, how: SendOptions = {}): Promise<Answer> {
    const { status, error } = this.link.connection;
    if (status === "closed") return Promise.reject(new MatchwrightError(error ?? CLOSED));
    if (how.once && status !== "connected") return Promise.reject(new MatchwrightError(OFFLINE));
    return new Promise<object>((resolve, reject) => {
      const request: Request = { ...how, name, payload, phase: "due", failures: 0, resolve, reject };
      if (!how.noTimeout) request.deadline = setTimeout(() => this.giveUp(request), this.timeoutMs);
      if (how.about !== undefined) this.supersede(how.about);
      this.requests.add(request);
      this.flush();
    }) as Promise<Answer>;
  }

  /** Makes sure that no command about this is sent from now on. One that is on its way still gets its answer. */
  supersede(about: unknown): void {
    for (const request of this.requests) {
      if (request.about !== about) continue;
      if (request.phase === "sent") request.noRetry = SUPERSEDED;
      else this.fail(request, SUPERSEDED);
    }
  }

  private follow({ status, error }: ConnectionState): void {
    if (status === "connected") return this.flush();
    for (const request of this.requests) {
      if (status === "closed") this.fail(request, error ?? CLOSED);
      else if (request.phase !== "sent") continue;
      else if (request.once || request.noRetry) this.fail(request, request.noRetry ?? OFFLINE);
      else request.phase = "due";
    }
  }

  private flush(): void {
    if (this.link.connection.status !== "connected") return;
    const busy = new Set<string>();
    for (const request of this.requests) {
      if (request.sequence !== undefined) {
        if (busy.has(request.sequence)) continue;
        busy.add(request.sequence);
      }
      if (request.phase !== "due") continue;
      request.phase = "sent";
      this.link.emit(request.name, request.payload(), (answer) => this.take(request, answer));
    }
  }

  private take(request: Request, answer: Acknowledgement): void {
    if (!this.requests.has(request)) return;
    if (answer.ok) {
      const { ok: _, ...fields } = answer;
      this.forget(request);
      request.onStored?.(fields);
      request.resolve(fields);
    } else if (!isPassing(answer.error) || request.once || request.noRetry) {
      this.fail(request, answer.error);
    } else {
      this.pause(request, answer.error);
    }
    this.flush();
  }

  private pause(request: Request, error: ErrorBody): void {
    const resume = (): void => {
      request.phase = "due";
      this.flush();
    };
    request.phase = "pausing";
    request.lastError = error;
    request.pause = setTimeout(resume, pauseAfterMs(request.failures++, error));
  }

  private giveUp(request: Request): void {
    const message = `The server did not answer ${request.name} within ${this.timeoutMs / 1000} s.`;
    this.fail(request, request.lastError ?? { code: "unavailable", message });
    this.flush();
  }

  private fail(request: Request, error: ErrorBody): void {
    this.forget(request);
    request.reject(new MatchwrightError(error));
  }

  private forget(request: Request): void {
    clearTimeout(request.pause);
    clearTimeout(request.deadline);
    this.requests.delete(request);
  }
}
