import type { RequestListener } from "node:http";
import { Refusal } from "@/server/core/refusal";
import type { Pages } from "@/server/platform/pages";
import { errorBody } from "../errors";
import type { Services } from "../services";
import { admission } from "./admission";
import { limitDiscarding } from "./body";
import { type Exchange, exchangeOf, type Handler } from "./exchange";
import { health, readiness } from "./probes";
import { sendError } from "./responses";
import { REST_PREFIX, restHandler } from "./rest";
import { TRPC_PREFIX, trpcHandler } from "./trpc-handler";

/** Every HTTP entry but Socket.IO's. */
export function createHttpHandler(services: Services, pages: Pages | undefined): RequestListener {
  const admit = admission(services);
  const rest = restHandler(admit);
  const trpc = trpcHandler(admit, services.log);
  const fixed = new Map<string, Handler>([
    ["GET /healthz", health],
    ["GET /readyz", readiness(services.database)],
  ]);

  const serve = async (exchange: Exchange): Promise<void> => {
    const { request, response, method, path } = exchange;
    const handler = fixed.get(`${method} ${path}`);
    if (handler) return handler(exchange);
    if (path.startsWith(`${REST_PREFIX}/`)) return rest(exchange);
    if (path.startsWith(TRPC_PREFIX)) return trpc(exchange);
    if (pages && !path.startsWith("/api/")) return pages.handle(request, response);
    throw new Refusal("not_found", `There is no route ${method} ${path.slice(0, 200)}. /api/docs lists the routes.`);
  };

  return (request, response) =>
    void serve(exchangeOf(request, response))
      .catch((error: unknown) => sendError(response, errorBody(error, services.log)))
      .finally(() => limitDiscarding(request, response));
}
