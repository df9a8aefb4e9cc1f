import fc from "fast-check";
import { expect, test } from "vitest";
import { channelCommandSchemas } from "@/client/channel-protocol";
import { commandSchemas } from "@/client/protocol";
import { parseQueueConfig } from "../queue-config";
import { reviewFields } from "./review";
import { fieldMeant } from "./slips";
import { warningAbout } from "./warning";

const FIELDS = ["id", "name", "note", "code", "data", "store", "limit", "reason", "filters", "latencies", "attributes"];
const ALL = [...FIELDS, "ifVersion", "durationMinutes"];

test.each([
  ["ifVersion", ["ifversion", "IfVersion", "if_version", "IF-VERSION", "ifVerison", "ifVersions"]],
  ["filters", ["filter", "Filter", "fitlers", "filtres", "fillters", "filers"]],
  ["latencies", ["latency", "Latencies"]],
  ["attributes", ["attribute", "atributes", "attributs", "attrebutes"]],
  ["name", ["Name", "names", "nmae", "namee"]],
  ["durationMinutes", ["durationHours", "duration", "duration_ms", "durationInDays", "durationMins", "hours"]],
])("%s is what its slips mean", (field, slips) => {
  expect(slips.map((slip) => fieldMeant(slip, 1, ALL))).toEqual(slips.map(() => field));
});

test("other words are no slips", () => {
  const words = "game mode node date score story stored season version until _id $id id2 uid filtered durationLabel";
  expect(words.split(" ").filter((word) => fieldMeant(word, 1, ALL))).toEqual([]);
  expect(fieldMeant("duration", true, ALL)).toBeUndefined();
});

const join = commandSchemas["queue:join"];

test("a clean input is handed on as it is", () => {
  const input = { queue: "duel", attributes: { roles: ["tank"] }, filters: { level: { min: 1 } } };
  expect(reviewFields(join, input).input).toBe(input);
});

test("a slip is refused only while its field is absent", () => {
  expect(reviewFields(join, { queue: "duel", filter: {}, filters: {} }).unknown).toEqual(["filter"]);
  expect(reviewFields(join, { queue: "duel", filter: null }).unknown).toEqual(["filter"]);
  expect(() => reviewFields(join, { queue: "duel", filter: {}, filters: null })).toThrow("did you mean filters?");
});

test("null is dropped where it means nothing, from a copy", () => {
  const given = { queue: null, attributes: { mode: null }, latencies: null, filters: { level: { min: 1, max: null } } };
  const before = structuredClone(given);
  expect(reviewFields(join, given).input).toEqual({ queue: null, attributes: {}, filters: { level: { min: 1 } } });
  expect(given).toEqual(before);
});

test.each([
  ["channel:subscribe", { filter: { clan: null, rank: { ne: null, in: [null] } } }],
  ["channel:state", { channel: "a", state: null }],
  ["channel:publish", { channel: "a", message: { filter: null }, meta: { to: null } }],
] as const)("null keeps its meaning in %s", (name, input) => {
  expect(reviewFields(channelCommandSchemas[name], input)).toEqual({ input, unknown: [] });
});

test("a queue's configuration takes null for absent at every depth", () => {
  const rule = { id: "skill", type: "spread", attribute: "rating", max: 100 };
  const plain = { teams: [{ name: "a", size: 2 }], rules: [{ ...rule, expand: [{ afterSeconds: 5, max: 200 }] }] };
  const withNulls = {
    teams: [{ name: "a", size: 2, count: null, minSize: null }],
    rules: [{ ...rule, weight: null, edges: null, expand: [{ afterSeconds: 5, max: 200, enabled: null }] }],
    rating: { system: null, k: null },
    readyCheck: { seconds: null },
    session: { url: null },
    patience: null,
  };
  expect(parseQueueConfig(withNulls)).toEqual(parseQueueConfig(plain));
  expect(() => parseQueueConfig({ teams: null })).toThrow("teams");
});

test("a warning is one short line of ASCII, whatever the names", () => {
  const property = fc.property(fc.array(fc.string({ unit: "binary", maxLength: 300, size: "max" })), (names) => {
    expect(warningAbout([...names, '"\r\n'])).toMatch(/^[ -~]{1,1300}$/);
  });
  fc.assert(property, { seed: 14 });
  expect(warningAbout(['a"é\n'])).toBe('Ignored the unknown field "a\\"\\u00e9\\u000a"');
});
