import { randomBytes } from "node:crypto";
import type { Exchange } from "./exchange";

const HALF_A_YEAR_SECONDS = 182 * 24 * 3600;
const NONCE_BYTES = 16;

export function setCommonHeaders({ response }: Exchange, isHttps: boolean): void {
  response.setHeader("x-content-type-options", "nosniff");
  if (isHttps) response.setHeader("strict-transport-security", `max-age=${HALF_A_YEAR_SECONDS}`);
}

/** Answers hold tokens and private data, and are never a page. */
export function setApiHeaders({ response }: Exchange): void {
  response.setHeader("cache-control", "no-store");
  response.setHeader("content-security-policy", "default-src 'none'; frame-ancestors 'none'");
}

export function setPageHeaders({ request, response }: Exchange): void {
  const nonce = randomBytes(NONCE_BYTES).toString("base64");
  // React rebuilds the server's stack traces with eval, in development only.
  const evaluation = process.env.NODE_ENV === "development" ? " 'unsafe-eval'" : "";
  const policy = [
    "default-src 'self'",
    `script-src 'self' 'nonce-${nonce}'${evaluation}`,
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data: blob:",
    // The lobby times the regions' probe addresses, which an admin can change while a page is open.
    "connect-src 'self' http: https: ws: wss:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join("; ");
  // Next takes the nonce for its own scripts from the request's policy; the root layout takes it from x-nonce.
  Object.assign(request.headers, { "content-security-policy": policy, "x-nonce": nonce });
  response.setHeader("content-security-policy", policy);
  response.setHeader("x-frame-options", "DENY");
  // The address of a setup or invitation page holds its token.
  response.setHeader("referrer-policy", "strict-origin");
  response.setHeader("cross-origin-opener-policy", "same-origin");
  response.setHeader("permissions-policy", "camera=(), microphone=(), geolocation=(), payment=()");
}
