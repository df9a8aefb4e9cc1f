import { expect, it } from "vitest";
import { largestTeam, matchSize, parseQueueConfig } from "./queue-config";

const teams = [{ name: "side", count: 2, size: 2 }];
const attributes = {
  tier: { type: "choice", values: ["low", "high"] },
  maps: { type: "list", values: ["docks", "mines"] },
};
const spread = { id: "r", type: "spread", attribute: "rating", max: 1 };
const withRule = (rule: object) => ({ rules: [{ id: "r", ...rule }] });

it("fills every default, and accepts its own output", () => {
  const config = parseQueueConfig({ teams: [{ name: "crew", size: 4 }] });
  expect(config).toEqual({
    teams: [{ name: "crew", count: 1, size: 4, minSize: 4 }],
    attributes: {},
    rules: [],
    expandBy: "oldest",
    startShortAfterSeconds: 30,
    readyCheck: { seconds: 15, punishTimeout: false },
    cooldown: { seconds: [60, 300, 1800], resetAfterHours: 24 },
    rating: { system: "elo", initial: 1500, k: 32, provisionalGames: 0, provisionalK: 64 },
    session: { provider: "local" },
    results: "players",
    reportGraceSeconds: 60,
    punishLeavers: false,
    privateMatches: "rated",
    guests: true,
    disconnectGraceSeconds: 30,
    maxWaitSeconds: 600,
    maxMatchSeconds: 3600,
    paused: false,
  });
  expect(parseQueueConfig(JSON.parse(JSON.stringify(config)))).toEqual(config);
});

it("sizes unequal teams", () => {
  const config = parseQueueConfig({
    teams: [
      { name: "a", count: 2, size: 5, minSize: 3 },
      { name: "b", size: 1 },
    ],
  });
  expect([matchSize(config), largestTeam(config)]).toEqual([{ min: 7, max: 11 }, 5]);
});

it("leaves a field that a step does not name as it was", () => {
  const rule = { type: "overlap", attribute: "maps", min: 2, expand: [{ afterSeconds: 5, weight: 1 }] };
  expect(parseQueueConfig({ teams, attributes, ...withRule(rule) }).rules[0]?.expand).toEqual(rule.expand);
});

it("allows limits that nobody can meet if a step lifts them in time", () => {
  const rule = withRule({ type: "overlap", attribute: "maps", min: 3, expand: [{ afterSeconds: 60, min: 1 }] });
  expect(parseQueueConfig({ teams, attributes, ...rule }).rules).toHaveLength(1);
  expect(() => parseQueueConfig({ teams, attributes, ...rule, maxWaitSeconds: 60 })).toThrow("rules[0].min");
});

it.each([
  ["teams", { teams: [] }],
  ["teams", { teams: [{ name: "a", count: 2, size: 51 }] }],
  ["teams[0].minSize", { teams: [{ name: "a", size: 2, minSize: 3 }] }],
  ["startShortAfterSeconds", { startShortAfterSeconds: -1 }],
  ["attributes.rating", { attributes: { rating: { type: "number" } } }],
  ["attributes.a.values", { attributes: { a: { type: "choice" } } }],
  ["attributes.a.default", { attributes: { a: { type: "choice", values: ["x"], default: "y" } } }],
  ["rules[1].id", { rules: [spread, spread] }],
  ["rules[0].type", withRule({ type: "nearby" })],
  ["rules[0].max", withRule({ ...spread, max: -1 })],
  ["rules[0].attribute", withRule({ ...spread, attribute: "skill" })],
  ["rules[0].attribute", withRule({ ...spread, attribute: "maps" })],
  ["rules[0].value", withRule({ type: "atMost", attribute: "tier", value: 3 })],
  ["rules[0].edges", withRule({ type: "bucket", attribute: "rating", edges: [2, 1] })],
  ["rules[0].slots", withRule({ type: "roles", attribute: "maps", slots: { docks: 3 } })],
  ["rules[0].slots.moon", withRule({ type: "roles", attribute: "maps", slots: { moon: 1 } })],
  ["rules[0].expand[0]", withRule({ ...spread, expand: [{ afterSeconds: 1 }] })],
  ["rules[0].expand[0]", withRule({ ...spread, expand: [{ afterSeconds: 1, value: 2 }] })],
  [
    "rules[0].expand[1].afterSeconds",
    withRule({
      ...spread,
      expand: [
        { afterSeconds: 2, max: 2 },
        { afterSeconds: 2, max: 3 },
      ],
    }),
  ],
  [
    "rules[0].expand[0].value",
    withRule({ type: "atMost", attribute: "tier", value: "low", expand: [{ afterSeconds: 1, value: "top" }] }),
  ],
  ["rating.system", { rating: { system: "trueskill" } }],
  ["session.url", { session: { provider: "webhook" } }],
  ["session.url", { session: { provider: "webhook", url: "ftp://example.test" } }],
  ["session.provider", { session: { provider: "eos-bridge", url: "https://example.test" } }],
])("refuses a wrong %s: %j", (path, change) => {
  const refusal = { code: "invalid", details: { fields: [expect.objectContaining({ path })] } };
  expect(() => parseQueueConfig({ teams, attributes, ...change })).toThrow(expect.objectContaining(refusal));
});

it("refuses an unknown key by name", () => {
  expect(() => parseQueueConfig({ teams, maxWait: 5 })).toThrow("maxWait");
});
