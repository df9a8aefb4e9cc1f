import { nodeHTTPRequestHandler } from "@trpc/server/adapters/node-http";
import { LIMITS } from "@/client/limits";
import { Refusal } from "@/server/core/refusal";
import type { Log } from "@/server/platform/log";
import { errorBody, refusalOf } from "../errors";
import { appRouter } from "../router";
import { type Context, type Meta, requireAccess } from "../trpc";
import type { Admit } from "./admission";
import { readBody } from "./body";
import type { Exchange, Handler } from "./exchange";
import { listProcedures } from "./procedures";
import { adviceHeaders } from "./responses";

export const TRPC_PREFIX = "/api/trpc/";

/** Serves every procedure to the dashboard. */
export function trpcHandler(admit: Admit, log: Log): Handler {
  const metaByPath = new Map(listProcedures().map(({ path, meta }) => [path, meta]));

  const prepare = async (exchange: Exchange, paths: string[]): Promise<{ ctx: Context; body: string }> => {
    if (paths.length > LIMITS.callsPerBatch) {
      throw new Refusal("too_large", `A batch can hold at most ${LIMITS.callsPerBatch} calls.`);
    }
    const called = paths.flatMap((path) => (metaByPath.has(path) ? [metaByPath.get(path)!] : []));
    const ctx = await admit(exchange, called);
    return { ctx, body: await readBody(exchange.request, allowedBytes(ctx, called)) };
  };

  return async (exchange) => {
    const path = exchange.path.slice(TRPC_PREFIX.length);
    const prepared = prepare(exchange, path.split(/,|%2C/i));
    const body = await prepared.then(({ body }) => body || undefined).catch(() => undefined);
    await nodeHTTPRequestHandler({
      router: appRouter,
      req: Object.assign(exchange.request, { body }),
      res: exchange.response,
      path,
      // A query with a long input comes as a POST.
      allowMethodOverride: true,
      // A refusal that is thrown from here gets the shape that tRPC's client expects.
      createContext: async () => (await prepared).ctx,
      onError: ({ error }) => void errorBody(error, log),
      responseMeta({ errors: [first] }) {
        const refusal = refusalOf(first);
        return { headers: new Headers(refusal ? adviceHeaders(refusal.toBody()) : {}) };
      },
    });
  };
}

/** A large body is read only from a caller who may use the procedure that takes it. */
function allowedBytes({ actor }: Context, called: Meta[]): number {
  const large = called.filter(({ bodyBytes }) => bodyBytes !== undefined);
  for (const { access = [] } of large) requireAccess(actor, access);
  return large.length > 0 ? Math.max(...large.map(({ bodyBytes = 0 }) => bodyBytes)) : LIMITS.bodyBytes;
}
