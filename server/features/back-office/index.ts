import type { Foundation, Part } from "@/server/features/foundation";
import { finishErasure, openErasures } from "@/server/features/player-data/finish-erasures";
import { dropOldReports } from "@/server/features/reports/reports";
import { ownedLoop } from "@/server/platform/loop";

const ERASURES_EVERY_MS = 5000;
const TIDY_EVERY_MS = 600_000;

/** The background work behind the staff's pages. Each job runs on one node, and carries on after a crash. */
export function createBackOffice(deps: Foundation): Part {
  const { cluster, log } = deps;
  let stopping = false;
  const loops = [
    ownedLoop(cluster, { name: "erasures", everyMs: ERASURES_EVERY_MS, log }, async () => {
      for (const erasure of await openErasures(deps)) if (!stopping) await finishErasure(deps, erasure);
    }),
    ownedLoop(cluster, { name: "back-office-retention", everyMs: TIDY_EVERY_MS, log }, () => dropOldReports(deps)),
  ];
  return {
    start: () => loops.forEach((loop) => loop.start()),
    async stop() {
      stopping = true;
      await Promise.all(loops.map((loop) => loop.stop()));
    },
  };
}
