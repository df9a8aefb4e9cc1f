import http from "node:http";
import https from "node:https";
import { LIMITS } from "@/client/limits";
import { errorCode, errorLine } from "@/server/platform/errors";

export interface Call {
  method: "POST" | "DELETE";
  url: string;
  headers?: Record<string, string>;
  /** JSON. */
  body?: string;
  /** For the whole call, from connecting to the reply's last byte. */
  timeoutMs: number;
}

export interface Reply {
  /** Null when none came. */
  status: number | null;
  body: string;
  /** The header, as it came. */
  retryAfter: string | null;
  /** Why the reply is missing or incomplete. */
  fault: string | null;
  /** False when no connection was made, so that the call cannot have had any effect. */
  reached: boolean;
  durationMs: number;
}

/** Shorter than servers keep an idle connection, so that a call is not sent down one that is being closed. */
const IDLE_CONNECTION_MS = 1000;

const FAULTS: Record<string, string> = {
  ECONNREFUSED: "The connection was refused",
  ECONNRESET: "The connection was closed before the reply was complete",
  ENOTFOUND: "The host name is not known",
  EAI_AGAIN: "The host name could not be looked up",
};

/** Makes every call to the outside. It follows no redirect, and limits each reply in time and size. */
export class Sender {
  private readonly plain = new http.Agent({ keepAlive: true, timeout: IDLE_CONNECTION_MS });
  private readonly secure = new https.Agent({ keepAlive: true, timeout: IDLE_CONNECTION_MS });
  private readonly open = new Set<(fault: string) => void>();
  closed = false;

  /** Never rejects. */
  send(call: Call): Promise<Reply> {
    const startedAt = performance.now();
    const chunks: Buffer[] = [];
    let request: http.ClientRequest | undefined;
    let status: number | null = null;
    let retryAfter: string | null = null;
    let reached = false;
    let size = 0;

    return new Promise((resolve) => {
      const finish = (fault: string | null): void => {
        if (!this.open.delete(finish)) return;
        clearTimeout(timer);
        if (fault) request?.destroy();
        const body = Buffer.concat(chunks).subarray(0, LIMITS.outboundReplyBytes).toString();
        resolve({ status, body, retryAfter, fault, reached, durationMs: Math.round(performance.now() - startedAt) });
      };
      const fail = (error: unknown): void => finish(FAULTS[errorCode(error) ?? ""] ?? errorLine(error));
      const timer = setTimeout(finish, call.timeoutMs, `No complete reply within ${call.timeoutMs / 1000} s`);
      const read = (response: http.IncomingMessage): void => {
        status = response.statusCode ?? null;
        retryAfter = response.headers["retry-after"] ?? null;
        response.on("error", fail).on("end", () => finish(null));
        response.on("data", (chunk: Buffer) => {
          chunks.push(chunk);
          size += chunk.length;
          if (size > LIMITS.outboundReplyBytes) finish(`The reply is over ${LIMITS.outboundReplyBytes / 1024} KiB`);
        });
      };
      this.open.add(finish);
      try {
        // "finish" means that the whole request was handed to a connected socket.
        request = this.request(call).on("response", read).on("error", fail);
        request.on("finish", () => (reached = true)).end(call.body);
      } catch (error) {
        fail(error);
      }
    });
  }

  /** Ends the calls under way, and refuses further ones. */
  close(): void {
    this.closed = true;
    for (const finish of this.open) finish("Matchwright stopped before the reply came");
    this.plain.destroy();
    this.secure.destroy();
  }

  private request({ method, url, headers, body }: Call): http.ClientRequest {
    if (this.closed) throw new Error("Matchwright stopped before the call was made");
    const target = new URL(url);
    const [transport, agent] = target.protocol === "https:" ? [https, this.secure] : [http, this.plain];
    const contentType = body === undefined ? {} : { "content-type": "application/json" };
    return transport.request(target, {
      method,
      agent,
      headers: { "user-agent": "Matchwright", ...contentType, ...headers },
    });
  }
}

export const succeeded = ({ status }: Reply): boolean => status !== null && status >= 200 && status < 300;
