import { expect, test } from "vitest";
import { admission } from "@/server/api/http/admission";
import { LIMITS } from "@/client/limits";
import { throttles } from "@/server/platform/rate-limits";
import { API_KEY, serverForTests } from "../support/server";

const server = serverForTests();

/** The real admission, with windows of an hour: on a slow machine, thousands of requests do not fit in one second. */
function admitter() {
  const real = throttles({ rateLimits: true }, { redis: null });
  const admit = admission({ ...server.services, createThrottle: (rate) => real({ ...rate, perSeconds: 3600 }) });
  return (credential: string | null, remoteAddress = "192.0.2.1", calls = 1) => {
    const request = { headers: credential ? { authorization: `Bearer ${credential}` } : {}, socket: { remoteAddress } };
    return admit({ request, method: "GET" } as never, Array(calls).fill({ access: ["view"] })).then(
      () => "admitted",
      (refusal) => refusal.code,
    );
  };
}

const guest = async () => (await server.api("POST", "/guests", { name: "Ada" })).body.token;

test.each([
  ["a key", LIMITS.requestsPerKeyPerSecond, async () => API_KEY],
  ["a player", LIMITS.requestsPerPlayerPerSecond, guest],
  ["a stranger", LIMITS.requestsPerAddressPerSecond, async () => null],
  ["a guesser of keys", LIMITS.requestsPerAddressPerSecond, async () => "wrong"],
])("%s is refused past their rate, and others are not", async (_, most, credentialOf) => {
  const [admit, credential] = [admitter(), await credentialOf()];
  for (let n = 0; n < most; n++) expect(await admit(credential)).not.toBe("rate_limited");
  expect(await admit(credential)).toBe("rate_limited");
  expect([await admit(await guest()), await admit(null, "192.0.2.2")]).toEqual(["admitted", "admitted"]);
});

test("each call of a batch counts", async () => {
  const [admit, token] = [admitter(), await guest()];
  expect(await admit(token, "192.0.2.1", LIMITS.requestsPerPlayerPerSecond)).toBe("admitted");
  expect(await admit(token)).toBe("rate_limited");
});
