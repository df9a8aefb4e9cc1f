import { createHash } from "node:crypto";
import type { MatchState } from "@/client/protocol";

/** In rating points. */
const LUCK = 40;

/**
 * The ranks of a match of bots. They follow from the match alone, so bots agree even across processes. Beyond luck the
 * lower-rated team wins: bots whose ratings drifted apart could not be matched again.
 */
export function ranksOf({ id, teams = [] }: Pick<MatchState, "id" | "teams">): number[] {
  const scores = teams.map(({ players }, team) => {
    const luck = createHash("sha256").update(`${id} ${team}`).digest().readUInt32BE() / 2 ** 32;
    return luck * LUCK - players.reduce((sum, { rating }) => sum + rating, 0) / Math.max(1, players.length);
  });
  return scores.map((score) => 1 + scores.filter((other) => other > score).length);
}
