import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { LIMITS } from "./limits";

it("has docs/limits.md state every limit as it is", () => {
  const text = readFileSync(new URL("../docs/limits.md", import.meta.url), "utf8");
  const rows = text.matchAll(/\| ([\d,]+) ?(KiB|MiB|bytes)? *\|[^|]*\| `(\w+)` *\|$/gm);
  const unit = { KiB: 1024, MiB: 1024 ** 2 };
  const stated = Array.from(rows, ([, digits, suffix, name]) => [
    name,
    digits.replaceAll(",", "") * (unit[suffix] ?? 1),
  ]);
  expect(Object.fromEntries(stated)).toEqual(LIMITS);
});
