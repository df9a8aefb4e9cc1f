import { setTimeout as pause } from "node:timers/promises";
import type { ErrorBody } from "@/client/errors";
import { Refusal } from "@/server/core/refusal";
import { errorLine } from "@/server/platform/errors";

const TIMEOUT_MS = 15_000;

/** The REST API of the server that the bots play on. Every failure is a `Refusal` of one line. */
export class RemoteApi {
  constructor(
    readonly url: string,
    private readonly credential: string | undefined,
    private readonly signal: AbortSignal,
  ) {}

  as(credential: string): RemoteApi {
    return new RemoteApi(this.url, credential, this.signal);
  }

  /** Waits out a rate limit. */
  async call<Answer>(method: string, path: string, body?: object): Promise<Answer> {
    for (;;) {
      const response = await this.request(method, path, body);
      const answer = (await response.json().catch(() => null)) as { error?: ErrorBody } | null;
      if (response.ok && answer) return answer as Answer;
      const error = answer?.error;
      if (!error?.code) {
        const what = `${method} /api/v1${path} answered with status ${response.status}`;
        throw new Refusal("unavailable", `${this.url} does not answer like a Matchwright server: ${what}.`);
      }
      if (error.code !== "rate_limited") throw new Refusal(error.code, error.message);
      await pause((error.retryAfterSeconds ?? 1) * 1000, undefined, { signal: this.signal });
    }
  }

  private async request(method: string, path: string, body?: object): Promise<Response> {
    const headers = {
      ...(this.credential && { authorization: `Bearer ${this.credential}` }),
      ...(body && { "content-type": "application/json" }),
    };
    const options = { method, headers, body: JSON.stringify(body), redirect: "manual" } as const;
    try {
      return await fetch(`${this.url}/api/v1${path}`, { ...options, signal: AbortSignal.timeout(TIMEOUT_MS) });
    } catch (error) {
      const reason = errorLine((error as Error).cause ?? error);
      throw new Refusal("unavailable", `${this.url} cannot be reached (${reason}). Is the server running?`);
    }
  }
}
