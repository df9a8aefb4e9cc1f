import { expect, it } from "vitest";
import { FAULTS } from "@/bench/chaos/faults";
import { runChaos } from "@/bench/chaos/run";

const run = { seed: 3, bots: 20 };

it("loses nothing through one fault of each kind", { timeout: 600_000 }, async ({ annotate }) => {
  const { ledger, violations, skipped } = await runChaos({ ...run, faults: Object.keys(FAULTS).length });
  for (const kind of skipped) await annotate(`Skipped "${kind}": it needs the right to mount a tmpfs.`);
  expect(violations).toEqual([]);
  expect(Math.min(ledger.reports.length, ledger.messages.length)).toBeGreaterThan(10);
  expect(ledger.memberships).not.toEqual([]);
});

it("notices when the database acknowledges commits that it then loses", { timeout: 600_000 }, async () => {
  const { violations } = await runChaos({ ...run, faults: 2, only: ["restart PostgreSQL"], plant: true });
  expect(violations).toContainEqual(expect.stringMatching(/^lost /));
});
