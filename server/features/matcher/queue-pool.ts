import { isDeepStrictEqual } from "node:util";
import { withDistinctNames } from "@/server/core/distinct-names";
import { isEligible } from "@/server/core/matching/eligibility";
import { createExplainer } from "@/server/core/matching/explain";
import { runPass } from "@/server/core/matching/pass";
import { measureMatch } from "@/server/core/matching/quality";
import { Traffic } from "@/server/core/matching/traffic";
import type { Explanation, PoolTicket, Proposal, WaitHint } from "@/server/core/matching/types";
import type { QueueConfig } from "@/server/core/queue-config";
import { type PastWait, waitEstimator } from "@/server/core/wait-estimate";
import type { Offer } from "@/server/features/play/matches/offer";
import { type ArrivalRow, type PoolRow, poolTicket } from "./pool-rows";

export interface PoolRules {
  id: string;
  version: number;
  config: QueueConfig;
}

export interface HintUpdate {
  ticketId: string;
  revision: number;
  hint: WaitHint;
  estimatedWaitSeconds: number | null;
  density: number | null;
}

interface Entry {
  row: PoolRow;
  ticket: PoolTicket;
  /** The round of hints that last looked at this ticket. */
  hintedRound: number;
}

/** Each new hint is a write and a push, so a round looks at only this many tickets, longest unseen first. */
const HINTS_PER_ROUND = 100;

const PAUSED: WaitHint = { reason: "The queue is paused, and you keep your place", next: null };

/** The copy in memory of one queue's waiting tickets. It lives in the matcher's thread. */
export class QueuePool {
  private readonly entries = new Map<string, Entry>();
  private traffic = new Traffic();
  private round = 0;

  constructor(private rules: PoolRules) {}

  get size(): number {
    return this.entries.size;
  }

  /** Arrivals were read under the old rules, so they are forgotten and must be noted again. */
  configure(rules: PoolRules): void {
    if (rules.version === this.rules.version) return;
    this.rules = rules;
    this.traffic = new Traffic();
    for (const entry of this.entries.values()) entry.ticket = this.ticketOf(entry.row, entry);
  }

  noteArrivals(rows: readonly ArrivalRow[]): void {
    this.traffic.note(rows.map((row) => poolTicket(this.rules.config, row)));
  }

  /** `rows` are those of `ids` that still wait. Without `ids`, they are the whole pool. */
  load(rows: readonly PoolRow[], ids: readonly string[] | null, nowMs: number): void {
    const fresh = rows.map((row): Entry => {
      const known = this.entries.get(row.id);
      return { row, ticket: this.ticketOf(row, known), hintedRound: known?.hintedRound ?? 0 };
    });
    if (ids) for (const id of ids) this.entries.delete(id);
    else this.entries.clear();
    for (const entry of fresh) this.entries.set(entry.row.id, entry);
    if (this.rules.config.patience) this.giveDensities(fresh, nowMs);
  }

  /** The offered tickets leave the pool until they are loaded again. */
  pass(nowMs: number): Offer[] {
    const offers = runPass(this.rules.config, this.tickets(), nowMs, this.traffic.flow).map((proposal) =>
      this.offerFor(proposal, nowMs),
    );
    for (const { tickets } of offers) for (const { id } of tickets) this.entries.delete(id);
    return offers;
  }

  /** The hints that differ from what players were last told. A ticket's density is stored along with its first. */
  hints(nowMs: number, recentWaits: readonly PastWait[]): HintUpdate[] {
    const explain = createExplainer(this.rules.config, this.tickets(), nowMs, { bulk: true, flow: this.traffic.flow });
    const due = [...this.entries.values()].sort((a, b) => a.hintedRound - b.hintedRound).slice(0, HINTS_PER_ROUND);
    const estimate = this.estimator(nowMs, recentWaits);
    this.round++;
    return due.flatMap((entry) => {
      const { row, ticket } = entry;
      const hint = this.rules.config.paused ? PAUSED : explain(ticket).hint;
      const fields = { hint, estimatedWaitSeconds: estimate(ticket), density: ticket.density ?? null };
      entry.hintedRound = this.round;
      const stored = { hint: row.hint, estimatedWaitSeconds: row.estimatedWaitSeconds, density: row.density };
      if (isDeepStrictEqual(fields, stored)) return [];
      Object.assign(row, fields);
      return [{ ticketId: row.id, revision: row.revision, ...fields }];
    });
  }

  explain(ticketId: string, nowMs: number): Explanation | null {
    const entry = this.entries.get(ticketId);
    const { flow } = this.traffic;
    return entry ? createExplainer(this.rules.config, this.tickets(), nowMs, { flow })(entry.ticket) : null;
  }

  /** A ticket keeps the density that it was given, also while that has yet to be stored. */
  private ticketOf(row: PoolRow, known: Entry | undefined): PoolTicket {
    const ticket = poolTicket(this.rules.config, row);
    if (!this.rules.config.patience) return ticket;
    ticket.density = row.density ?? (known?.row.revision === row.revision ? known.ticket.density : undefined);
    return ticket;
  }

  private giveDensities(entries: readonly Entry[], nowMs: number): void {
    const newcomers = entries.filter(({ ticket }) => ticket.density === undefined);
    const tickets = newcomers.map(({ ticket }) => ticket);
    this.traffic.note(tickets);
    this.traffic.densities(this.rules.config, tickets, nowMs).forEach((density, at) => {
      const entry = newcomers[at] as Entry;
      entry.ticket = { ...entry.ticket, density };
    });
  }

  /** Gives only estimates that can come true. */
  private estimator(nowMs: number, recentWaits: readonly PastWait[]): (ticket: PoolTicket) => number | null {
    const { config } = this.rules;
    const estimate = waitEstimator(config.paused ? [] : recentWaits);
    return (ticket) => {
      const { players, filters, sinceMs } = ticket;
      const rating = players.reduce((sum, player) => sum + player.rating, 0) / players.length;
      const seconds = estimate({ rating, filters, waitSeconds: (nowMs - sinceMs) / 1000 });
      return seconds !== null && seconds <= config.maxWaitSeconds && isEligible(config, ticket, nowMs) ? seconds : null;
    };
  }

  private tickets(): PoolTicket[] {
    return Array.from(this.entries.values(), ({ ticket }) => ticket);
  }

  private offerFor(proposal: Proposal, nowMs: number): Offer {
    const { teams, region } = proposal;
    const rowOf = ({ id }: PoolTicket): PoolRow => (this.entries.get(id) as Entry).row;
    const seatsOf = (ticket: PoolTicket, team: number): Offer["seats"] =>
      ticket.players.map(({ id, rating, attributes, latencies }, index) => ({
        playerId: id,
        name: rowOf(ticket).players[index]?.name ?? id,
        bot: rowOf(ticket).players[index]?.bot ?? false,
        team,
        role: teams[team]?.roles?.[id] ?? null,
        ticketId: ticket.id,
        rating,
        attributes,
        pingMs: region === null ? null : (latencies[region] ?? null),
        waitSeconds: Math.max(0, nowMs - ticket.sinceMs) / 1000,
      }));
    const seats = teams.flatMap(({ tickets }, team) => tickets.flatMap((ticket) => seatsOf(ticket, team)));
    return {
      queueId: this.rules.id,
      queueVersion: this.rules.version,
      tickets: teams.flatMap(({ tickets }) =>
        tickets.map((ticket) => ({ id: ticket.id, revision: rowOf(ticket).revision })),
      ),
      teamNames: teams.map(({ name }) => name),
      seats: withDistinctNames(seats, ({ playerId }) => playerId),
      region,
      quality: measureMatch(proposal, nowMs),
    };
  }
}
