import type { IncomingMessage, ServerResponse } from "node:http";

/** One request and its answer. */
export interface Exchange {
  request: IncomingMessage;
  response: ServerResponse;
  /** HEAD counts as GET. */
  method: string;
  /** As it was sent: not decoded, and without the query. */
  path: string;
  query: string;
}

export type Handler = (exchange: Exchange) => Promise<void>;

export function exchangeOf(request: IncomingMessage, response: ServerResponse): Exchange {
  const { url = "/", method = "GET" } = request;
  const mark = url.indexOf("?");
  const [path, query] = mark < 0 ? [url, ""] : [url.slice(0, mark), url.slice(mark + 1)];
  return { request, response, method: method === "HEAD" ? "GET" : method, path, query };
}
