import type { ServerResponse } from "node:http";
import { ERROR_STATUS, type ErrorBody } from "@/client/errors";

export function sendText(response: ServerResponse, contentType: string, body: string | Buffer, status = 200): void {
  response.writeHead(status, { "content-type": contentType, "content-length": Buffer.byteLength(body) }).end(body);
}

export function sendJson(response: ServerResponse, body: unknown, status = 200): void {
  sendText(response, "application/json; charset=utf-8", JSON.stringify(body ?? {}), status);
}

/** The headers that tell a client what to do about an error. */
export function adviceHeaders({ code, retryAfterSeconds }: ErrorBody): Record<string, string> {
  if (code === "unauthorized") return { "www-authenticate": "Bearer" };
  if (code === "rate_limited" || code === "unavailable") return { "retry-after": String(retryAfterSeconds ?? 1) };
  return {};
}

export function sendError(response: ServerResponse, error: ErrorBody): void {
  if (response.headersSent) return void response.destroy();
  for (const [name, value] of Object.entries(adviceHeaders(error))) response.setHeader(name, value);
  sendJson(response, { error }, ERROR_STATUS[error.code]);
}
