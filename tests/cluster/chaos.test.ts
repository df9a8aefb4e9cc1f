import { expect, it } from "vitest";
import { runChaos } from "@/bench/chaos/run";

const run = { seed: 3, faults: 5, bots: 20 };

it("loses nothing through one fault of each kind", { timeout: 600_000 }, async () => {
  const { ledger, violations } = await runChaos(run);
  expect(violations).toEqual([]);
  expect(Math.min(ledger.reports.length, ledger.messages.length)).toBeGreaterThan(10);
});

it("notices when the database acknowledges commits that it then loses", { timeout: 600_000 }, async () => {
  const { violations } = await runChaos({ ...run, plant: true });
  expect(violations).toContainEqual(expect.stringMatching(/^lost /));
});
