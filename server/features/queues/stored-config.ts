import { parseQueueConfig, type QueueConfig, queueConfigSchema } from "@/server/core/queue-config";
import { errorLine } from "@/server/platform/errors";

/** Unrated, because a system other than the queue's own would spoil its ratings. */
const STAND_IN = { teams: [{ name: "side", count: 2, size: 1 }], rating: { system: "none" } };
/** Other fields refer to these. */
const FIRST_FIELDS = ["teams", "attributes"];

/**
 * A stored configuration may not be valid, as when a newer release or a hand has written it. That must stop neither
 * the server nor the queue's running matches, so the queue is paused, and keeps each field that is valid.
 */
export function readStoredConfig(written: object): { config: QueueConfig; fault: string | null } {
  try {
    return { config: parseQueueConfig(written), fault: null };
  } catch (error) {
    const fields: Record<string, unknown> = { ...written };
    let kept: object = STAND_IN;
    for (const name of new Set([...FIRST_FIELDS, ...Object.keys(fields)])) {
      const tried = { ...kept, [name]: fields[name] };
      if (queueConfigSchema.safeParse(tried).success) kept = tried;
    }
    return { config: parseQueueConfig({ ...kept, paused: true }), fault: errorLine(error) };
  }
}
