import { randomBytes } from "node:crypto";
import { withdrawPlayer } from "../matches/removal-steps";
import { leaveParty } from "../parties/party-steps";
import type { Workset } from "../store/workset";

export const ERASED_NAME = "Erased player";

const ALIAS_BYTES = 10;

// Whatever an index finds. The rest is left to `finishErasures`, by way of the row in `erasures`.
const ANONYMISE = `
  WITH seats_renamed AS (
    UPDATE seats SET "playerId" = $2, name = $3, attributes = '{}', "pingMs" = NULL WHERE "playerId" = $1
  ), changes_renamed AS (
    UPDATE rating_changes SET "playerId" = $2
    WHERE "playerId" = $1 AND "matchId" = ANY(ARRAY(SELECT "matchId" FROM seats WHERE "playerId" IN ($1, $2)))
  ), reports_about AS (
    DELETE FROM reports WHERE "playerId" = $1
  ), reports_by AS (
    UPDATE reports SET "reporterId" = $2, details = NULL, note = NULL WHERE "reporterId" = $1
  )
  INSERT INTO erasures (alias, "playerId") VALUES ($2, $1)`;

/**
 * Deletes a player, and returns the anonymous id under which their seats stay in other players' matches.
 * An audit row of the erasure should name that id.
 */
export function erasePlayer(work: Workset, id: string): string {
  const player = work.player(id);
  const alias = `erased-${randomBytes(ALIAS_BYTES).toString("hex")}`;
  withdrawPlayer(work, player);
  leaveParty(work, player);
  anonymiseLoadedMatches(work, id, alias);
  // These would go with the player's row, but the rest of the batch must not see them either.
  for (const rating of work.ratings.of(id)) work.ratings.delete(rating);
  for (const punishment of work.punishments.of(id)) work.punishments.delete(punishment);
  work.players.delete(player);
  work.followUp((sql) => sql.query(ANONYMISE, [id, alias, ERASED_NAME]));
  work.emit({ type: "player.erased", playerId: id });
  return alias;
}

/** Through the workset, so that the players who are still in such a match see the change. */
function anonymiseLoadedMatches(work: Workset, id: string, alias: string): void {
  work.locked.add(alias);
  for (const seat of [...work.seats.all()].filter(({ playerId }) => playerId === id)) {
    work.seats.delete(seat);
    work.seats.insert({ ...seat, playerId: alias, name: ERASED_NAME, attributes: {}, pingMs: null });
    const change = work.ratingChanges.get(seat.matchId, id);
    if (!change) continue;
    work.ratingChanges.delete(change);
    work.ratingChanges.insert({ ...change, playerId: alias });
  }
}
