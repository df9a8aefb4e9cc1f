import type { IncomingMessage } from "node:http";

/**
 * The caller's network address. Each trusted proxy appends the address that it saw to X-Forwarded-For, so the caller's
 * is that many from the end; anything further left is whatever the caller chose to send.
 */
export function addressOf(request: IncomingMessage, trustedProxies: number): string {
  const direct = request.socket.remoteAddress ?? "unknown";
  if (trustedProxies === 0) return direct;
  const forwarded = String(request.headers["x-forwarded-for"] ?? "").split(",");
  return forwarded.at(-Math.min(trustedProxies, forwarded.length))?.trim().slice(0, 64) || direct;
}
