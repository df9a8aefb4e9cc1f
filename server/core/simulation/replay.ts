/*
 * The server's matching loop on a virtual clock. At each beat:
 *   1. New tickets join, and those that gave up or waited too long leave.
 *   2. A pass runs, and its matches leave the pool.
 *   3. The clock jumps to the first beat at which anything can differ: an arrival, a departure, a limit that widens or
 *      patience that wears thin.
 */
import { resolveAttributes } from "@/server/core/attributes";
import { quotasIfEligible, type TicketQuotas } from "@/server/core/matching/eligibility";
import { runPass } from "@/server/core/matching/pass";
import { PATIENCE_STEP_MS } from "@/server/core/matching/patience";
import { measureMatch } from "@/server/core/matching/quality";
import { Traffic } from "@/server/core/matching/traffic";
import type { PoolTicket, Proposal } from "@/server/core/matching/types";
import { largestTeam, matchSize, type QueueConfig } from "@/server/core/queue-config";
import { PASS_INTERVAL_MS } from "./pass-interval";
import { QuotaTotals } from "./quota-totals";
import { Rematches } from "./rematches";
import { Timeline } from "./timeline";
import type { Arrival, Outcome, Progress, Replay, SimulatedMatch } from "./types";

const PROGRESS_REPORTS = 200;

interface Entry {
  ticket: PoolTicket;
  leavesAtMs: number;
  /** Set while it is in the pool. */
  ticketQuotas?: TicketQuotas;
  end: Outcome["end"] | null;
}

/** The waits at which a ticket may get a match that it could not get before. */
function stepsMs(config: QueueConfig): number[] {
  const seconds = config.rules.flatMap((rule) => rule.expand?.map((step) => step.afterSeconds) ?? []);
  if (config.teams.some((team) => team.minSize < team.size)) seconds.push(config.startShortAfterSeconds);
  return [...new Set(seconds)].filter((after) => after > 0).map(toMs);
}

/** Rounds off the error of the multiplication, which would put 1.1 s a whole beat late. */
function toMs(seconds: number): number {
  return Math.round(seconds * 1e6) / 1000;
}

function toEntry(config: QueueConfig, { id, sinceMs, players, filters, gaveUpAtMs }: Arrival, place: number): Entry {
  // The arrivals may have been recorded under other declarations, and a recording may hold one ticket twice.
  const resolved = players.map((player) => ({
    ...player,
    attributes: resolveAttributes(config, player.attributes, {}),
  }));
  return {
    ticket: { id: `${id}#${place}`, sinceMs, players: resolved, filters },
    leavesAtMs: Math.max(sinceMs, Math.min(gaveUpAtMs ?? Infinity, sinceMs + toMs(config.maxWaitSeconds))),
    end: null,
  };
}

class VirtualQueue {
  readonly matches: SimulatedMatch[] = [];
  passes = 0;

  /** Only tickets that could be in a match. Hopeless ones wait longest, so they would make up most of every pass. */
  private readonly pool = new Map<Entry, PoolTicket>();
  private readonly entryOfPlayer = new Map<string, Entry>();
  private readonly rematches: Rematches;
  private readonly totals: QuotaTotals;
  private readonly traffic = new Traffic();
  /** Those that have joined since the last pass, in a queue with patience. */
  private readonly newcomers: Entry[] = [];
  private changed = false;

  constructor(private readonly config: QueueConfig) {
    this.rematches = new Rematches(config);
    this.totals = new QuotaTotals(config.teams.reduce((teams, { count }) => teams + count, 0));
  }

  join(entry: Entry, nowMs: number): void {
    if (entry.ticket.players.length > largestTeam(this.config)) return this.close(entry, "refused");
    for (const { id } of entry.ticket.players) {
      // A player has one ticket, so one who queues again has given up the last.
      const earlier = this.entryOfPlayer.get(id);
      if (earlier) this.close(earlier, "gaveUp");
      this.entryOfPlayer.set(id, entry);
    }
    entry.ticket = this.rematches.remember(entry.ticket);
    if (this.config.patience) this.newcomers.push(entry);
    this.reconsider(entry, nowMs);
  }

  reconsider(entry: Entry, nowMs: number): void {
    const ticketQuotas = quotasIfEligible(this.config, entry.ticket, nowMs);
    if (!ticketQuotas) return this.takeOut(entry);
    if (!this.pool.has(entry)) this.totals.count((entry.ticketQuotas = ticketQuotas), 1);
    this.pool.set(entry, entry.ticket);
    this.changed = true;
  }

  leave(entry: Entry): void {
    const ranOut = entry.leavesAtMs >= entry.ticket.sinceMs + toMs(this.config.maxWaitSeconds);
    this.close(entry, ranOut ? "expired" : "gaveUp");
  }

  /** When the next pass is due, if nothing happens to any ticket before then. */
  nextPassAtMs(nowMs: number): number {
    if (this.changed) return nowMs + PASS_INTERVAL_MS;
    const rematchAtMs = this.rematches.nextAtMs(this.pool.values(), (id) => this.entryOfPlayer.has(id), nowMs);
    const stoppedAtMs = this.traffic.flow?.stoppedAtMs ?? -Infinity;
    if (this.pool.size < 2 || nowMs >= stoppedAtMs) return rematchAtMs;
    return Math.min(rematchAtMs, stoppedAtMs, (Math.floor(nowMs / PATIENCE_STEP_MS) + 1) * PATIENCE_STEP_MS);
  }

  passIfUseful(nowMs: number, isDue: boolean): void {
    this.weighNewcomers(nowMs);
    const isUseful = (this.changed || isDue) && this.entryOfPlayer.size >= matchSize(this.config).min;
    this.changed = false;
    if (!isUseful || this.pool.size === 0 || !this.totals.isEnough()) return;
    this.passes++;
    const proposals = runPass(this.config, [...this.pool.values()], nowMs, this.traffic.flow);
    for (const proposal of proposals) this.confirm(proposal, nowMs);
  }

  private weighNewcomers(nowMs: number): void {
    const entries = this.newcomers.splice(0);
    const tickets = entries.map(({ ticket }) => ticket);
    this.traffic.note(tickets);
    this.traffic.densities(this.config, tickets, nowMs).forEach((density, at) => {
      const entry = entries[at]!;
      entry.ticket = { ...entry.ticket, density };
      if (this.pool.has(entry)) this.pool.set(entry, entry.ticket);
    });
  }

  private confirm(proposal: Proposal, nowMs: number): void {
    const teams = proposal.teams.map((team) => team.tickets.flatMap((ticket) => ticket.players.map(({ id }) => id)));
    const match = { atMs: nowMs, teams, region: proposal.region, quality: measureMatch(proposal, nowMs) };
    this.matches.push(match);
    this.rematches.record(match);
    for (const { players } of proposal.teams.flatMap((team) => team.tickets)) {
      this.close(this.entryOfPlayer.get(players[0]!.id)!, match);
    }
  }

  private takeOut(entry: Entry): void {
    if (!this.pool.delete(entry)) return;
    this.totals.count(entry.ticketQuotas!, -1);
    this.changed = true;
  }

  private close(entry: Entry, end: Outcome["end"]): void {
    entry.end = end;
    this.takeOut(entry);
    for (const { id } of entry.ticket.players) if (this.entryOfPlayer.get(id) === entry) this.entryOfPlayer.delete(id);
  }
}

/** Runs until every ticket is matched or gone. Every ready check is taken as accepted at once. */
export function replay(
  config: QueueConfig,
  arrivals: readonly Arrival[],
  onProgress?: (progress: Progress) => void,
): Replay {
  const entries = arrivals
    .toSorted((a, b) => a.sinceMs - b.sinceMs)
    .map((arrival, place) => toEntry(config, arrival, place));
  const isOver = (entry: Entry): boolean => entry.end !== null;
  const joins = new Timeline(entries, (entry) => entry.ticket.sinceMs, isOver);
  const leaves = new Timeline(
    entries.toSorted((a, b) => a.leavesAtMs - b.leavesAtMs),
    (entry) => entry.leavesAtMs,
    isOver,
  );
  const steps = stepsMs(config).map(
    (waitMs) => new Timeline(entries, (entry) => entry.ticket.sinceMs + waitMs, isOver),
  );
  const queue = new VirtualQueue(config);
  const reportEvery = Math.ceil(entries.length / PROGRESS_REPORTS);
  let done = 0;
  let passAtMs = Infinity;

  for (;;) {
    const nextMs = Math.min(passAtMs, joins.nextAtMs(), leaves.nextAtMs(), ...steps.map((step) => step.nextAtMs()));
    if (nextMs === Infinity) break;
    const nowMs = Math.ceil(nextMs / PASS_INTERVAL_MS) * PASS_INTERVAL_MS;
    joins.takeUntil(nowMs, (entry) => {
      queue.join(entry, nowMs);
      if (++done % reportEvery === 0 || done === entries.length) onProgress?.({ done, total: entries.length });
    });
    leaves.takeUntil(nowMs, (entry) => queue.leave(entry));
    for (const step of steps) step.takeUntil(nowMs, (entry) => queue.reconsider(entry, nowMs));
    queue.passIfUseful(nowMs, passAtMs <= nowMs);
    passAtMs = queue.nextPassAtMs(nowMs);
  }
  const outcomes = entries.map(({ ticket, end }) => ({ ticket, end: end! }));
  return { matches: queue.matches, outcomes, passes: queue.passes };
}
