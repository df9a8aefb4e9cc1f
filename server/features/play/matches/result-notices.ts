import { LIMITS } from "@/client/limits";
import type { LastResult, ResultNotice } from "@/client/protocol";
import type { PlayerRow } from "../store/rows";
import type { Workset } from "../store/workset";

const KEPT_SECONDS = 7 * 24 * 3600;

/** The notices that are still news. */
export function recentNotices(work: Workset, { resultNotices }: PlayerRow): ResultNotice[] | undefined {
  const recent = resultNotices?.filter(({ at }) => new Date(at) > work.after(-KEPT_SECONDS));
  return recent?.length ? recent : undefined;
}

/** Leaves word in the player's own row, where it waits for them however long they are busy or away. */
export function tellOfResult(work: Workset, player: PlayerRow, kind: ResultNotice["kind"], result: LastResult): void {
  const match = `Your match in ${work.config({ queueId: result.queue }).name ?? result.queue}`;
  const news = { ...result, kind, message: `${match} ${whatHappened(kind, result)}.`, at: work.now.toISOString() };
  const others = recentNotices(work, player)?.filter(({ matchId }) => matchId !== result.matchId) ?? [];
  work.players.update(player, { resultNotices: [news, ...others].slice(0, LIMITS.resultNotices) });
}

function whatHappened(kind: ResultNotice["kind"], result: LastResult): string {
  if (result.status === "disputed") return "is disputed, and waits for a moderator";
  if (result.status === "cancelled") return kind === "changed" ? "was voided, and no longer counts" : "has no result";
  const points = result.rating && Math.round(result.rating.after - result.rating.before);
  const rating = points === null ? "" : ` (rating ${points < 0 ? "" : "+"}${points})`;
  return `${kind === "changed" ? "now counts" : "counts"} as ${outcomeOf(result)}${rating}`;
}

function outcomeOf({ ranks, team }: LastResult): string {
  const own = ranks[team] ?? 0;
  const ahead = ranks.filter((rank) => rank < own).length;
  if (ranks.length === 1) return "played";
  if (ranks.every((rank) => rank === own)) return "a draw";
  if (ahead === 0) return "a win";
  return ranks.length === 2 ? "a loss" : `place ${ahead + 1} of ${ranks.length}`;
}
