import type { RequestListener } from "node:http";
import { LIMITS } from "@/client/limits";
import { Refusal } from "@/server/core/refusal";
import type { Pages } from "@/server/platform/pages";
import { addressOf } from "../address";
import { errorBody } from "../errors";
import type { Services } from "../services";
import { requireAccess } from "../trpc";
import { admission, type Admit } from "./admission";
import { limitDiscarding } from "./body";
import { type Exchange, exchangeOf, type Handler } from "./exchange";
import { answerPreflight, isBehindHttps, shareAcrossOrigins } from "./origins";
import { PLAYER_EXPORT_PATH, playerExportHandler } from "./player-export";
import { health, readiness } from "./probes";
import { referenceHandlers } from "./reference";
import { sendError, sendText } from "./responses";
import { REST_PREFIX, restHandler } from "./rest";
import { setApiHeaders, setCommonHeaders, setPageHeaders } from "./security-headers";
import { staffSignInHandlers } from "./staff-sign-in";
import { TRPC_PREFIX, trpcHandler } from "./trpc-handler";

/** Every HTTP entry but Socket.IO's. */
export function createHttpHandler(services: Services, pages: Pages | undefined): RequestListener {
  const admit = admission(services);
  const counted = countedByAddress(services);
  const rest = restHandler(admit);
  const trpc = trpcHandler(admit, services.log);
  const { signIn, signOut } = staffSignInHandlers(services);
  const fixed = new Map<string, Handler>([
    ["GET /healthz", health],
    ["GET /readyz", readiness(services)],
    ["GET /metrics", metrics(admit)],
    [`GET ${REST_PREFIX}${PLAYER_EXPORT_PATH}`, playerExportHandler(admit)],
    ["POST /api/auth/sign-in", counted(signIn)],
    ["POST /api/auth/sign-out", counted(signOut)],
    ...referenceHandlers().map(([path, handler]) => [`GET ${path}`, counted(handler)] as const),
  ]);
  const page = pages && pageHandler(pages, counted);

  const serve = async (exchange: Exchange): Promise<void> => {
    const { method, path } = exchange;
    const handler = fixed.get(`${method} ${path}`);
    setCommonHeaders(exchange, isBehindHttps(exchange.request, services));
    if (page && !handler && !path.startsWith("/api/")) return page(exchange);

    setApiHeaders(exchange);
    if (path.startsWith(`${REST_PREFIX}/`)) {
      shareAcrossOrigins(exchange, services);
      return method === "OPTIONS" ? answerPreflight(exchange) : (handler ?? rest)(exchange);
    }
    if (handler) return handler(exchange);
    if (path.startsWith(TRPC_PREFIX)) return trpc(exchange);
    throw new Refusal("not_found", `There is no route ${method} ${path.slice(0, 200)}. /api/docs lists the routes.`);
  };

  return (request, response) =>
    void serve(exchangeOf(request, response))
      .catch((error: unknown) => sendError(response, errorBody(error, services.log)))
      .finally(() => limitDiscarding(request, response));
}

type Counted = (handler: Handler) => Handler;

/** For what is served without asking who calls. */
function countedByAddress({ createThrottle, settings }: Services): Counted {
  const most = LIMITS.requestsPerAddressPerSecond;
  const throttle = createThrottle({ of: "pages from one address", most, perSeconds: 1 });
  return (handler) => async (exchange) => {
    await throttle(addressOf(exchange.request, settings.trustProxy));
    return handler(exchange);
  };
}

function pageHandler(pages: Pages, counted: Counted): Handler {
  const render = counted(({ request, response }) => pages.handle(request, response));
  return (exchange) => {
    setPageHeaders(exchange);
    return exchange.path.startsWith("/_next/static/")
      ? pages.handle(exchange.request, exchange.response)
      : render(exchange);
  };
}

function metrics(admit: Admit): Handler {
  const access = ["view"] as const;
  return async (exchange) => {
    const { actor, services } = await admit(exchange, [{ access }]);
    requireAccess(actor, access);
    const { contentType, body } = await services.prometheus.read();
    sendText(exchange.response, contentType, body);
  };
}
