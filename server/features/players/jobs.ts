import type { Foundation } from "@/server/features/play/foundation";
import { FailingRows } from "@/server/platform/failing-rows";
import { ownedLoop } from "@/server/platform/loop";
import type { Part } from "@/server/platform/platform";
import { finishErasure, openErasures } from "./data/finish-erasures";
import { applyNextChunk } from "./imports/apply-chunk";
import { IMPORT_ACCEPTED } from "./imports/imports";

const RESUME_EVERY_MS = 5000;

/** Applies imports and finishes erasures. Each job runs on one node, and carries on after a crash. */
export function createPlayerJobs(deps: Foundation): Part {
  const { cluster, log } = deps;
  let stopping = false;
  let unsubscribe: (() => void) | undefined;
  const failingImports = new FailingRows("apply the import", deps);
  const failingErasures = new FailingRows("finish the erasure", deps);
  const imports = ownedLoop(cluster, { name: "imports", everyMs: RESUME_EVERY_MS, log }, async () => {
    while (!stopping && cluster.owns("imports") && (await applyNextChunk(deps, failingImports)));
  });
  const erasures = ownedLoop(cluster, { name: "erasures", everyMs: RESUME_EVERY_MS, log }, async () => {
    for (const erasure of await openErasures(deps, failingErasures.resting())) {
      if (!stopping) await failingErasures.attempt(erasure.alias, () => finishErasure(deps, erasure));
    }
  });
  const loops = [imports, erasures];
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
