import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";

export interface Received {
  method: string;
  path: string;
  headers: IncomingHttpHeaders & Record<string, string>;
  text: string;
  /** The parsed body, if there is one. */
  json: ReturnType<typeof JSON.parse>;
  /** Until a handler or the test calls this, the request hangs. A text goes as it is, anything else as JSON. */
  reply(status: number, body?: unknown): void;
  response: ServerResponse;
}

export type Handler = (request: Received) => void;

/** An allocator or a webhook's receiver on loopback, which records every request. */
export async function startStandIn(handler: Handler = ({ reply }) => reply(204)) {
  const requests: Received[] = [];
  const server = createServer((request, response) => {
    const chunks: Buffer[] = [];
    request.on("data", (chunk) => chunks.push(chunk));
    request.on("end", () => {
      const text = Buffer.concat(chunks).toString();
      const received: Received = {
        method: request.method ?? "",
        path: request.url ?? "",
        headers: request.headers as Received["headers"],
        text,
        json: text ? JSON.parse(text) : undefined,
        reply: (status, body = "") =>
          response.writeHead(status).end(typeof body === "string" ? body : JSON.stringify(body)),
        response,
      };
      requests.push(received);
      standIn.handler(received);
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const standIn = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests,
    handler,
    ofType: (type: string) => requests.filter(({ json }) => json?.type === type),
    close: () => void server.close().closeAllConnections(),
  };
  return standIn;
}

export type StandIn = Awaited<ReturnType<typeof startStandIn>>;
