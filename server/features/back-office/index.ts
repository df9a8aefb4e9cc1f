import type { Foundation, Part } from "@/server/features/foundation";
import { applyNextChunk } from "@/server/features/imports/apply-chunk";
import { dropOldImports, IMPORT_ACCEPTED } from "@/server/features/imports/imports";
import { finishErasure, openErasures } from "@/server/features/player-data/finish-erasures";
import { dropOldReports } from "@/server/features/reports/reports";
import { ownedLoop } from "@/server/platform/loop";

const RESUME_EVERY_MS = 5000;
const TIDY_EVERY_MS = 600_000;

/** The background work behind the staff's pages. Each job runs on one node, and carries on after a crash. */
export function createBackOffice(deps: Foundation): Part {
  const { cluster, log } = deps;
  let stopping = false;
  let unsubscribe: (() => void) | undefined;
  const imports = ownedLoop(cluster, { name: "imports", everyMs: RESUME_EVERY_MS, log }, async () => {
    while (!stopping && cluster.owns("imports") && (await applyNextChunk(deps)));
  });
  const erasures = ownedLoop(cluster, { name: "erasures", everyMs: RESUME_EVERY_MS, log }, async () => {
    for (const erasure of await openErasures(deps)) if (!stopping) await finishErasure(deps, erasure);
  });
  const retention = ownedLoop(cluster, { name: "back-office-retention", everyMs: TIDY_EVERY_MS, log }, async () => {
    await dropOldReports(deps);
    await dropOldImports(deps);
  });
  const loops = [imports, erasures, retention];
  return {
    start() {
      unsubscribe = cluster.subscribe(IMPORT_ACCEPTED, () => void imports.runNow());
      for (const loop of loops) loop.start();
    },
    async stop() {
      stopping = true;
      unsubscribe?.();
      await Promise.all(loops.map((loop) => loop.stop()));
    },
  };
}
