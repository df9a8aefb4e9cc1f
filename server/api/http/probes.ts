import { Refusal } from "@/server/core/refusal";
import type { Database } from "@/server/platform/database";
import type { Handler } from "./exchange";
import { sendJson } from "./responses";

const READY_WITHIN_MS = 2000;

export const health: Handler = async ({ response }) => sendJson(response, { status: "ok" });

/** Probes that arrive together share one query, so they cannot use up the database's connections while it hangs. */
export function readiness({ pool }: Database): Handler {
  let asking: Promise<boolean> | null = null;
  const ask = (): Promise<boolean> =>
    (asking ??= pool
      .query("SELECT 1")
      .then(() => true)
      .catch(() => false)
      .finally(() => (asking = null)));
  return async ({ response }) => {
    const late = new Promise<false>((resolve) => setTimeout(resolve, READY_WITHIN_MS, false).unref());
    if (!(await Promise.race([ask(), late]))) throw new Refusal("unavailable", "The database is out of reach.");
    sendJson(response, { status: "ok" });
  };
}
