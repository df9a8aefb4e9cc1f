import { expect, it } from "vitest";
import { checkChosenAttributes, checkFilters, resolveAttributes } from "./attributes";
import { parseQueueConfig } from "./queue-config";

const config = parseQueueConfig({
  teams: [{ name: "side", count: 2, size: 1 }],
  attributes: {
    style: { type: "choice", values: ["casual", "serious"], default: "casual", source: "player" },
    maps: { type: "list", values: ["docks"], source: "player" },
    karma: { type: "number", default: 0, source: "profile" },
  },
});

const refusal = (code: string, field: string) =>
  expect.objectContaining({ code, message: expect.stringContaining(field) });

it.each([
  [{}, {}, { style: "casual", karma: 0 }],
  [{ style: "serious", karma: 5, other: 1 }, {}, { style: "serious", karma: 5 }],
  [
    { style: "serious" },
    { style: "casual", karma: 9, maps: ["docks"] },
    { style: "casual", karma: 0, maps: ["docks"] },
  ],
  [
    { style: "serious", karma: "lots" },
    { style: "retired", maps: ["moon"] },
    { style: "serious", karma: 0 },
  ],
])("resolves the profile %j and the choice %j", (profile, chosen, resolved) => {
  expect(resolveAttributes(config, profile, chosen)).toEqual(resolved);
});

it.each([
  [{ mood: "good" }, false, "invalid"],
  [{ style: "angry" }, false, "invalid"],
  [{ maps: "docks" }, false, "invalid"],
  [{ karma: 1 }, false, "forbidden"],
  [{ rating: 1 }, false, "forbidden"],
  [{ rating: 1 }, true, "invalid"],
])("refuses %j (trusted: %s) as %s", (chosen, trusted, code) => {
  expect(() => checkChosenAttributes(config, chosen, { trusted })).toThrow(
    refusal(code, `attributes.${Object.keys(chosen)[0]}`),
  );
});

it("lets a backend set a profile attribute, and never lists one to a player", () => {
  expect(() => checkChosenAttributes(config, { karma: 1, style: "casual" }, { trusted: true })).not.toThrow();
  expect(() => checkChosenAttributes(config, { mood: 1 }, { trusted: false })).toThrow(/you may set "style", "maps"$/);
});

it("accepts filters that some ticket could satisfy", () => {
  const filters = { code: true, style: { max: "casual" }, maps: "docks", rating: { min: 1, max: 1 } };
  expect(() => checkFilters(config, filters)).not.toThrow();
});

it.each([
  { style: "angry" },
  { style: { min: "serious", max: "casual" } },
  { maps: "moon" },
  { maps: { min: 1 } },
  { rating: "high" },
  { code: {} },
  { code: { min: "a" } },
])("refuses the filter %j", (filters) => {
  expect(() => checkFilters(config, filters)).toThrow(refusal("invalid", `filters.${Object.keys(filters)[0]}`));
});
