import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { checkPayload } from "@/server/core/payload";
import { parseOrRefuse } from "@/server/core/refusal";
import { addressOf } from "../address";
import { emailSchema, givenPasswordSchema } from "../routers/accounts/values";
import type { Services } from "../services";
import { parseObject, readBody } from "./body";
import type { Exchange, Handler } from "./exchange";
import { isBehindHttps, requireOwnOrigin } from "./origins";
import { sendJson } from "./responses";

const signInSchema = z.object({ email: emailSchema, password: givenPasswordSchema });

/** These two set cookies, which a procedure cannot. */
export function staffSignInHandlers(services: Services): { signIn: Handler; signOut: Handler } {
  const { accounts, settings, publicUrl } = services;
  const settingCookies =
    (cookiesFor: (exchange: Exchange) => Promise<string[]>): Handler =>
    async (exchange) => {
      const { request, response } = exchange;
      requireOwnOrigin(request, publicUrl);
      const cookies = await cookiesFor(exchange);
      response.setHeader("set-cookie", isBehindHttps(request, services) ? cookies.map(secured) : cookies);
      sendJson(response, {});
    };
  return {
    signIn: settingCookies(async ({ request }) => {
      const body = parseObject(await readBody(request, LIMITS.bodyBytes));
      checkPayload(body);
      return accounts.signIns.signIn(addressOf(request, settings.trustProxy), parseOrRefuse(signInSchema, body));
    }),
    signOut: settingCookies(({ request }) => accounts.signIns.signOut(request.headers.cookie ?? "")),
  };
}

const secured = (cookie: string): string => (/; Secure\b/.test(cookie) ? cookie : `${cookie}; Secure`);
