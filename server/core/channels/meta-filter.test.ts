import { expect, test } from "vitest";
import { passesFilter } from "./meta-filter";

const meta = { language: "en", level: 12, tags: ["pvp", 3], muted: false, note: null };

test.each([
  [{}, true],
  [{ language: "en", muted: false, note: null }, true],
  [{ language: "en", level: 13 }, false],
  [{ level: "12" }, false],
  [{ missing: null }, false],
  [{ level: { gte: 12, lte: 12 } }, true],
  [{ level: { gt: 12 } }, false],
  [{ level: { lt: 12 } }, false],
  [{ level: { gt: "1" } }, false],
  [{ language: { gt: "de", lt: "fr" } }, true],
  [{ language: { eq: "de" } }, false],
  [{ language: { ne: "en" } }, false],
  [{ missing: { ne: "en" } }, true],
  [{ language: { in: ["de", "en"] } }, true],
  [{ language: { in: [] } }, false],
  [{ tags: { contains: 3 }, language: { contains: "n" } }, true],
  [{ tags: { contains: "pv" } }, false],
  [{ note: { exists: true }, missing: { exists: false } }, true],
  [{ toString: { exists: true } }, false],
])("%j is %s", (filter, passes) => {
  expect(passesFilter(filter, meta)).toBe(passes);
});
