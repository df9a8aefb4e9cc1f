import { initTRPC } from "@trpc/server";
import { ERROR_STATUS } from "@/client/errors";
import { type Actor, can, type Scope } from "@/server/core/actor";
import { checkPayload } from "@/server/core/payload";
import { Refusal } from "@/server/core/refusal";
import { INTERNAL, refusalOf } from "./errors";
import type { Services } from "./services";

export interface Context {
  /** Null when nobody is signed in. */
  actor: Actor | null;
  /** The caller's network address. */
  address: string;
  services: Services;
}

/** Who may call a procedure: holders of a scope, a player with their own token, or anybody. */
export type Access = Scope | "player" | "public";

export type Route = { method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE"; path: string; summary: string };

export interface Meta {
  openapi?: Route;
  access?: readonly Access[];
  /** Fields of the input that hold any JSON at all. See `checkPayload`. */
  opaque?: readonly string[];
  /** Replaces `LIMITS.bodyBytes` for a procedure that takes a file. */
  bodyBytes?: number;
}

const trpc = initTRPC
  .context<Context>()
  .meta<Meta>()
  .create({
    isDev: false,
    errorFormatter({ shape, error }) {
      const body = refusalOf(error)?.toBody() ?? INTERNAL;
      return {
        ...shape,
        message: body.message,
        data: { ...shape.data, httpStatus: ERROR_STATUS[body.code], error: body },
      };
    },
  });

export const router = trpc.router;

function mayCall(actor: Actor | null, access: readonly Access[]): boolean {
  return access.some((need) => {
    if (need === "public") return true;
    return actor !== null && (need === "player" ? actor.kind === "player" : can(actor, need));
  });
}

export function requireAccess(actor: Actor | null, access: readonly Access[] = []): void {
  if (mayCall(actor, access)) return;
  if (!actor) throw new Refusal("unauthorized", "Sign in, or send a key as `Authorization: Bearer KEY`.");
  const needs = access.map((need) => (need === "player" ? "a player's token" : `the "${need}" permission`));
  throw new Refusal("forbidden", `This needs ${needs.join(" or ")}.`);
}

const guarded = trpc.procedure.use(async ({ ctx, meta, getRawInput, next }) => {
  requireAccess(ctx.actor, meta?.access);
  checkPayload(await getRawInput(), meta?.opaque);
  return next();
});

const signedIn = guarded.use(({ ctx, next }) => next({ ctx: { actor: ctx.actor as Actor } }));

/** Every procedure starts here or at `allowAnybody`, and so states who may call it. Any one of `access` is enough. */
export function allow(...access: [Exclude<Access, "public">, ...Exclude<Access, "public">[]]): typeof signedIn {
  return signedIn.meta({ access });
}

export function allowAnybody(): typeof guarded {
  return guarded.meta({ access: ["public"] });
}

/** Also serves a procedure under /api/v1. Such a procedure states its output. */
export function rest(route: `${Route["method"]} /${string}`, summary: string): Meta {
  const [method, path] = route.split(" ") as [Route["method"], string];
  return { openapi: { method, path, summary } };
}
