import { LIMITS } from "@/client/limits";
import type { Actor } from "@/server/core/actor";
import { Refusal } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import type { Moderation } from "./moderation";

type Deps = Pick<Foundation, "database" | "clock"> & { moderation: Moderation };

export interface CooldownRange {
  from: string;
  to: string;
  /** Also reaches cooldowns that have run out, since they would still lengthen the next one. */
  resetEscalation?: boolean;
}

// Only a player's latest cooldown can be in force or decide the next, so one who offended again later is left alone.
const IN_RANGE = `
  SELECT "playerId" AS id, "endedAt" IS NULL AND until > $3 AS active FROM punishments own
  WHERE kind = 'cooldown' AND "createdAt" >= $1 AND "createdAt" < $2
    AND (("endedAt" IS NULL AND until > $3) OR ($4 AND NOT forgiven))
    AND id = (SELECT id FROM punishments WHERE "playerId" = own."playerId" AND kind = 'cooldown'
              ORDER BY "createdAt" DESC, id DESC LIMIT 1)`;

/** The players whom clearing this range would reach, and whether each has a cooldown in force. */
export async function cooldownsInRange(
  { database, clock }: Deps,
  { from, to, resetEscalation = false }: CooldownRange,
): Promise<{ id: string; active: boolean }[]> {
  const values = [from, to, clock.now(), resetEscalation];
  return (await database.pool.query<{ id: string; active: boolean }>(IN_RANGE, values)).rows;
}

/** Resolves to how many cooldowns ended. Each player gets an audit row; one who does not exist is passed over. */
export async function clearCooldowns(
  { moderation }: Deps,
  actor: Actor,
  { playerIds, ...options }: { playerIds: readonly string[]; resetEscalation?: boolean; note?: string },
): Promise<number> {
  const clear = (playerId: string): Promise<boolean> =>
    moderation.clearCooldown(actor, { playerId, ...options }).catch((error: unknown) => {
      if (error instanceof Refusal && error.code === "not_found") return false;
      throw error;
    });
  let cleared = 0;
  // A few at a time, so that players' own commands get their turn in between.
  for (let first = 0; first < playerIds.length; first += LIMITS.selectionSize) {
    const outcomes = await Promise.all(playerIds.slice(first, first + LIMITS.selectionSize).map(clear));
    cleared += outcomes.filter(Boolean).length;
  }
  return cleared;
}
