import { LIMITS } from "@/client/limits";
import type { Actor } from "@/server/core/actor";
import { invalid, notFound } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import { cancelMatch } from "@/server/features/play/matches/removal-steps";
import { idsOf, type Workset } from "@/server/features/play/store/workset";
import { addTimes, Conditions } from "@/server/platform/sql-conditions";

type Deps = Pick<Foundation, "database" | "catalog" | "store">;

export interface WinsRequest {
  playerId: string;
  /** The matches that were formed from this time on, and before `to`. */
  from: string;
  to?: string;
  queue?: string;
}

/** The player's wins, newest first, up to as many as one action voids. A win is a first place that is not a draw of all. */
export async function findWins(
  { database: { pool }, catalog }: Deps,
  { playerId, queue, from, to }: WinsRequest,
): Promise<{ matchIds: string[]; more: boolean }> {
  if (to !== undefined && to <= from) throw invalid([{ path: ["to"], message: "must be later than from" }]);
  if (queue !== undefined && !catalog.find(queue)) throw notFound("queue", queue);
  const player = await pool.query("SELECT FROM players WHERE id = $1", [playerId]);
  if (player.rowCount === 0) throw notFound("player", playerId);

  const where = new Conditions()
    .add(playerId, (id) => `own."playerId" = ${id}`)
    .add(queue, (id) => `m."queueId" = ${id}`);
  addTimes(where, { at: `own."createdAt"`, id: "m.id" }, { from, to });
  const most = LIMITS.winsVoidedAtOnce;
  const { rows } = await pool.query<{ id: string }>(
    `SELECT m.id FROM seats own JOIN matches m ON m.id = own."matchId"
     WHERE ${where} AND m.status = 'finished'
       AND m.ranks[own.team + 1] <= ALL(m.ranks) AND m.ranks[own.team + 1] < ANY(m.ranks)
     ORDER BY own."createdAt" DESC, m.id DESC LIMIT ${most + 1}`,
    where.values,
  );
  return { matchIds: idsOf(rows).slice(0, most), more: rows.length > most };
}

/** Checked again under the lock: another moderator may have changed the result since it was found. */
function isStillWin(work: Workset, matchId: string, playerId: string): boolean {
  const [match, seat] = [work.matches.get(matchId), work.seats.get(matchId, playerId)];
  if (match?.status !== "finished" || !seat) return false;
  const best = Math.min(...match.ranks);
  return match.ranks[seat.team] === best && best < Math.max(...match.ranks);
}

/**
 * Takes back what each win did to everyone's rating. The newest goes first, so that a run of wins is undone exactly.
 * Each match has a transaction of its own, so that players' own commands get their turn in between.
 */
export async function voidWins(
  deps: Deps,
  actor: Actor,
  { note, ...request }: WinsRequest & { note?: string },
): Promise<{ voided: number; matchIds: string[]; more: boolean }> {
  const { playerId } = request;
  const voidOne = (work: Workset, id: string): boolean => {
    if (!isStillWin(work, id, playerId)) return false;
    const match = work.match(id);
    const before = { status: match.status, ranks: match.ranks };
    cancelMatch(work, match, "voided");
    const after = { status: match.status, ranks: match.ranks };
    // One row for the match's audit trail, and one for the player's.
    work.audit(actor, { action: "result.void", target: { kind: "match", id }, before, after, note });
    work.audit(actor, { action: "win.void", target: { kind: "player", id: playerId }, before: { matchId: id }, note });
    return true;
  };
  const found = await findWins(deps, request);
  const matchIds: string[] = [];
  for (const id of found.matchIds) {
    if (await deps.store.run({ matches: [id] }, (work) => voidOne(work, id))) matchIds.push(id);
  }
  return { voided: matchIds.length, matchIds, more: found.more };
}
