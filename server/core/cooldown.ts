export interface CooldownPolicy {
  seconds: readonly number[];
  resetAfterHours: number;
}

export interface Offence {
  level: number;
  atMs: number;
}

const HOUR_MS = 3_600_000;

/** Each offence within `resetAfterHours` of the one before climbs one step; the last step repeats. */
export function nextCooldown(
  policy: CooldownPolicy,
  previous: Offence | undefined,
  nowMs: number,
): { level: number; seconds: number } {
  const repeated = previous !== undefined && nowMs - previous.atMs < policy.resetAfterHours * HOUR_MS;
  const level = repeated ? previous.level + 1 : 1;
  return { level, seconds: policy.seconds[Math.min(level, policy.seconds.length) - 1] ?? 0 };
}
