import { Refusal } from "@/server/core/refusal";
import { outageMessage } from "@/server/platform/health";
import type { Platform } from "@/server/platform/platform";
import { withinTime } from "@/server/platform/time-limit";
import type { Handler } from "./exchange";
import { sendJson } from "./responses";

const READY_WITHIN_MS = 2000;

export const health: Handler = async ({ response }) => sendJson(response, { status: "ok" });

/** Probes that arrive together share one query, so they cannot use up the database's connections while it hangs. */
export function readiness({ database: { pool }, cluster }: Pick<Platform, "database" | "cluster">): Handler {
  let asking: Promise<boolean> | null = null;
  const ask = (): Promise<boolean> =>
    (asking ??= pool
      .query("SELECT 1")
      .then(() => true)
      .catch(() => false)
      .finally(() => (asking = null)));
  return async ({ response }) => {
    const answers = (): Promise<boolean> => withinTime(ask(), READY_WITHIN_MS, "no answer").catch(() => false);
    const obstacle = cluster.health.obstacle() ?? ((await answers()) ? null : outageMessage("database_away"));
    if (obstacle) throw new Refusal("unavailable", obstacle);
    sendJson(response, { status: "ok" });
  };
}
