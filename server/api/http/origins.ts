import type { IncomingMessage } from "node:http";
import { Refusal } from "@/server/core/refusal";
import type { Services } from "../services";
import type { Exchange } from "./exchange";

const PREFLIGHT_SECONDS = 600;

/**
 * A browser sends our cookie along whichever page makes the request, so a change by cookie must come from our own. The
 * allowed origins do not count here: they are for games, not for the dashboard.
 */
export function requireOwnOrigin(request: IncomingMessage, publicUrl: string): void {
  const { origin, host, "sec-fetch-site": site } = request.headers;
  // A caller that sends neither header is not a browser, and has the cookie only because it was given it.
  const isOwn = site
    ? site === "same-origin"
    : origin === undefined || [publicUrl, `http://${host}`, `https://${host}`].includes(origin);
  if (!isOwn) throw new Refusal("forbidden", "A signed-in browser can make changes only from this server's own pages.");
}

/** Lets the pages of allowed origins call REST with a Bearer credential; never with cookies. */
export function shareAcrossOrigins({ request, response }: Exchange, { accounts }: Services): void {
  const { origin } = request.headers;
  response.setHeader("vary", "origin");
  if (origin === undefined || !accounts.isAllowedOrigin(origin)) return;
  response.setHeader("access-control-allow-origin", origin);
  response.setHeader("access-control-expose-headers", "retry-after");
}

export function answerPreflight({ response }: Exchange): void {
  if (!response.hasHeader("access-control-allow-origin")) {
    throw new Refusal("forbidden", "This origin is not allowed. An admin can add it in the dashboard's settings.");
  }
  response.setHeader("access-control-allow-methods", "GET, POST, PUT, PATCH, DELETE");
  response.setHeader("access-control-allow-headers", "authorization, content-type");
  response.setHeader("access-control-max-age", PREFLIGHT_SECONDS);
  response.writeHead(204).end();
}

export function isBehindHttps({ headers }: IncomingMessage, { publicUrl, settings }: Services): boolean {
  return (
    publicUrl.startsWith("https:") ||
    (settings.trustProxy > 0 && /^https\b/i.test(String(headers["x-forwarded-proto"])))
  );
}
