import { LIMITS } from "@/client/limits";
import { TIERS } from "@/server/core/insights/tiers";
import { deleteInSteps } from "@/server/platform/sql";
import type { EditDeps } from "./editing";

const DAY_SECONDS = 24 * 3600;

/** Raw events go after a week; what they added to the rollups stays for as long as each tier is kept. */
export async function dropOldInsights({ database: { pool }, clock }: EditDeps): Promise<void> {
  const ago = (seconds: number): Date => new Date(clock.now().getTime() - seconds * 1000);
  await deleteInSteps(pool, "event_groups", "at < $1", [ago(LIMITS.eventRetentionDays * DAY_SECONDS)]);
  await deleteInSteps(pool, "firings", "at < $1", [ago(LIMITS.firingRetentionDays * DAY_SECONDS)]);
  for (const { seconds, keptForSeconds } of TIERS) {
    const old = `"metricId" = ANY(ARRAY(SELECT id FROM metrics)) AND seconds = $1 AND at < $2`;
    await deleteInSteps(pool, "rollups", old, [seconds, ago(keptForSeconds)]);
  }
}
