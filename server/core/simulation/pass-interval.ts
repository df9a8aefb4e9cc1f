/** How often a queue's pool is matched, when it has changed or a limit has widened. The simulator keeps the same beat. */
export const PASS_INTERVAL_MS = 250;
