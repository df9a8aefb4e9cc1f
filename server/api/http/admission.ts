import { LIMITS } from "@/client/limits";
import type { Actor } from "@/server/core/actor";
import { Refusal } from "@/server/core/refusal";
import { addressOf } from "../address";
import type { Services } from "../services";
import type { Context, Meta } from "../trpc";
import type { Exchange } from "./exchange";
import { requireOwnOrigin } from "./origins";

/** How every JSON Web Token begins. */
const TOKEN_START = "eyJ";

/** Finds out who is calling the procedures in `called`, and counts the request against their rate. */
export type Admit = (exchange: Exchange, called: Meta[]) => Promise<Context>;

export function admission(services: Services): Admit {
  const perSecond = (of: string, most: number) => services.createThrottle({ of, most, perSeconds: 1 });
  const byKey = perSecond("requests with one key", LIMITS.requestsPerKeyPerSecond);
  const byPlayer = perSecond("requests by one player", LIMITS.requestsPerPlayerPerSecond);
  const byAddress = perSecond("requests from one address", LIMITS.requestsPerAddressPerSecond);

  return async (exchange, called) => {
    const address = addressOf(exchange.request, services.settings.trustProxy);
    const actor = await identify(exchange, services).catch(async (error: unknown) => {
      // A stale token must not stand between its holder and signing in again.
      const isStale = error instanceof Refusal && error.code === "unauthorized";
      if (isStale && called.every(({ access }) => access?.includes("public"))) return null;
      await byAddress(address);
      throw error;
    });
    const count = (): Promise<void> => {
      if (actor?.kind === "key") return byKey(actor.id);
      return actor?.kind === "player" ? byPlayer(actor.id) : byAddress(address);
    };
    // Each call of a batch counts, or batching would multiply the rate.
    await (called.length > 1 ? Promise.all(called.map(count)) : count());
    return { actor, address, services };
  };
}

async function identify({ request, method }: Exchange, services: Services): Promise<Actor | null> {
  const { authorization = "", cookie = "" } = request.headers;
  // A proxy that asks for a password of its own passes it on as `Basic`.
  if (authorization !== "" && !/^Basic /i.test(authorization)) return bearerOf(authorization, services);
  const member = await services.accounts.signIns.check(cookie);
  if (member && method !== "GET") requireOwnOrigin(request, services.publicUrl);
  return member;
}

async function bearerOf(authorization: string, { accounts, tokens, players }: Services): Promise<Actor> {
  const credential = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
  if (!credential) throw new Refusal("unauthorized", "The Authorization header must be `Bearer KEY`.");
  const key = await accounts.keys.check(credential);
  if (key) return key;
  if (!credential.startsWith(TOKEN_START))
    throw new Refusal("unauthorized", "The key is not valid, or has been revoked.");
  return players.checkToken(await tokens.verify(credential));
}
