import type { Actor } from "@/server/core/actor";
import { notFound, Refusal } from "@/server/core/refusal";
import { sameRanks } from "@/server/core/results";
import type { Database } from "@/server/platform/database";
import type { MatchRow, Session } from "../store/rows";
import type { Store } from "../store/store";
import type { Workset } from "../store/workset";
import { leaveLobby, recordAbandonment } from "./leaving-steps";
import { type MatchView, matchView, matchViewIn, type WholeMatch } from "./match-view";
import { answerReadyCheck, seatOf } from "./ready-check-steps";
import { cancelMatch, withdrawPlayer } from "./removal-steps";
import { checkRanks, reportAsPlayer, reportAsServer } from "./report-steps";
import { finishMatch } from "./result-steps";
import { attachSession, awaitsSession, isBeingPlayed } from "./session-steps";

const outcome = ({ status, ranks }: MatchRow): object => ({ status, ranks });

/** What players, game servers and moderators do to a match. A player is told nothing but their `state`. */
export class Matches {
  constructor(
    private readonly store: Store,
    private readonly database: Database,
  ) {}

  async get(id: string): Promise<MatchView> {
    // One statement, so that the match and its seats are read at the same moment.
    const { rows } = await this.database.pool.query<WholeMatch>(
      `SELECT m.*,
         (SELECT json_agg(s) FROM seats s WHERE "matchId" = m.id) AS seats,
         (SELECT coalesce(json_agg(c), '[]') FROM rating_changes c WHERE "matchId" = m.id) AS "ratingChanges"
       FROM matches m WHERE id = $1`,
      [id],
    );
    if (!rows[0]) throw notFound("match", id);
    return matchView(rows[0]);
  }

  answer(id: string, playerId: string, accept: boolean): Promise<void> {
    return this.run(id, (work, match) => answerReadyCheck(work, match, playerId, accept ? "accept" : "decline"));
  }

  /** During the ready check, this declines. */
  leave(id: string, playerId: string): Promise<void> {
    return this.run(id, (work, match) => {
      seatOf(work, match, playerId);
      const player = work.player(playerId);
      if (player.matchId !== id) return;
      if (match.confirmedAt) leaveLobby(work, match, player);
      else answerReadyCheck(work, match, playerId, "decline");
    });
  }

  async reportAsPlayer(id: string, playerId: string, ranks: number[]): Promise<void> {
    const refusal = await this.run(id, (work, match) => reportAsPlayer(work, match, playerId, ranks));
    if (refusal) throw refusal;
  }

  reportAsServer(id: string, ranks: number[]): Promise<MatchView> {
    return this.change(id, (work, match) => reportAsServer(work, match, ranks));
  }

  /** Does nothing if the match no longer awaits one; the answer's `session` then differs from the one given. */
  attachSession(id: string, session: Session): Promise<MatchView> {
    return this.change(id, (work, match) => {
      if (awaitsSession(match)) attachSession(work, match, session);
    });
  }

  /** The allocator gave up: the tickets return to the queue. */
  failAllocation(id: string): Promise<MatchView> {
    return this.change(id, (work, match) => {
      if (awaitsSession(match)) cancelMatch(work, match, "allocation_failed");
    });
  }

  /** The game server has started the session. */
  start(id: string): Promise<MatchView> {
    return this.change(id, (work, match) => {
      if (!match.session) throw new Refusal("conflict", `The match has no session to start: it is ${match.status}.`);
      if (match.status !== "confirmed") return;
      work.matches.update(match, { status: "active" });
      work.emit({ type: "match.started", match });
    });
  }

  cancel(actor: Actor, id: string, note?: string): Promise<MatchView> {
    return this.moderate({ actor, id, note, action: "match.cancel" }, (work, match) => {
      if (match.status === "cancelled") return;
      if (match.status !== "pending" && !awaitsSession(match) && !isBeingPlayed(match)) {
        throw new Refusal("conflict", `The match is already ${match.status}.`);
      }
      cancelMatch(work, match, "staff");
    });
  }

  /** Sets the result of any match that was played, or voids it when `ranks` is null. Ratings are corrected. */
  overrule(actor: Actor, id: string, ranks: number[] | null, note?: string): Promise<MatchView> {
    return this.moderate({ actor, id, note, action: ranks ? "result.set" : "result.void" }, (work, match) => {
      if (!match.session) throw new Refusal("conflict", `The match was not played: it is ${match.status}.`);
      if (ranks) {
        checkRanks(match, ranks);
        if (match.status !== "finished" || !sameRanks(match.ranks, ranks)) finishMatch(work, match, ranks, "staff");
      } else if (match.status !== "cancelled") {
        cancelMatch(work, match, "voided");
      }
    });
  }

  /** Takes one player out of the ready check or lobby. */
  kick(actor: Actor, id: string, playerId: string, note?: string): Promise<MatchView> {
    return this.change(id, (work) => {
      const player = work.findPlayer(playerId);
      if (player?.matchId !== id) return;
      withdrawPlayer(work, player);
      const target = { kind: "player", id: playerId };
      work.audit(actor, { action: "match.kick", target, before: { matchId: id }, note });
    });
  }

  /** Takes out a player who walked out or never came, with a cooldown. It may follow their own leaving, or the result. */
  abandon(actor: Actor, id: string, playerId: string, note?: string): Promise<MatchView> {
    return this.change(id, (work, match) => {
      if (!work.seats.get(id, playerId)) {
        throw new Refusal("not_found", `The player "${playerId}" is not in the match "${id}".`);
      }
      if (!match.session) throw new Refusal("conflict", `The match has no session to abandon: it is ${match.status}.`);
      const [player, changes] = [work.player(playerId), work.changeCount];
      if (player.matchId === id) withdrawPlayer(work, player);
      recordAbandonment(work, match, player);
      if (work.changeCount === changes) return;
      const [target, after] = [{ kind: "player", id: playerId }, { abandoned: true }];
      work.audit(actor, { action: "match.kick", target, before: { matchId: id }, after, note });
    });
  }

  private moderate(
    { actor, id, action, note }: { actor: Actor; id: string; action: string; note?: string },
    step: (work: Workset, match: MatchRow) => void,
  ): Promise<MatchView> {
    return this.change(id, (work, match) => {
      const [before, changes] = [outcome(match), work.changeCount];
      step(work, match);
      if (work.changeCount === changes) return;
      work.audit(actor, { action, target: { kind: "match", id }, before, after: outcome(match), note });
    });
  }

  private change(id: string, step: (work: Workset, match: MatchRow) => void): Promise<MatchView> {
    return this.run(id, (work, match) => {
      step(work, match);
      return matchViewIn(work, match);
    });
  }

  private run<T>(id: string, step: (work: Workset, match: MatchRow) => T): Promise<T> {
    return this.store.run({ matches: [id] }, (work) => step(work, work.match(id)));
  }
}
