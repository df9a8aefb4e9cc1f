import { callTRPCProcedure } from "@trpc/server";
import { LIMITS } from "@/client/limits";
import { reviewFields } from "@/server/core/fields/review";
import { appRouter } from "../router";
import { requireAccess } from "../trpc";
import type { Admit } from "./admission";
import { parseObject, readBody } from "./body";
import type { Handler } from "./exchange";
import { listProcedures } from "./procedures";
import { sendJson } from "./responses";
import { findRoute, restRoutes } from "./rest-routes";
import { warnOfUnknown } from "./unknown-fields";

export const REST_PREFIX = "/api/v1";

/** Serves the procedures that name a route. An input is the query, then the body, then the path; the later wins. */
export function restHandler(admit: Admit): Handler {
  const routes = restRoutes(listProcedures());
  return async (exchange) => {
    const { route, parameters } = findRoute(routes, exchange.method, exchange.path.slice(REST_PREFIX.length));
    const { path, type, meta, input, output } = route.procedure;
    const ctx = await admit(exchange, [meta]);
    // The procedure checks this too, but only after the body has been read.
    requireAccess(ctx.actor, meta.access ?? []);
    const body = parseObject(await readBody(exchange.request, meta.bodyBytes ?? LIMITS.bodyBytes));
    const { known, others } = route.readQuery(exchange.query);
    const surroundings = { answer: output, parameters: others };
    const reviewed = reviewFields(route.fields, { ...known, ...body, ...parameters }, surroundings);
    warnOfUnknown(exchange, ctx.services, `${route.method} /${route.segments.join("/")}`, reviewed.unknown);
    // A null in the body is absent, and so does not hide the query's value.
    const given = input && { ...known, ...(reviewed.input as object) };
    const call = { router: appRouter, path, type, ctx, signal: undefined, batchIndex: 0 };
    sendJson(exchange.response, await callTRPCProcedure({ ...call, getRawInput: () => Promise.resolve(given) }));
  };
}
