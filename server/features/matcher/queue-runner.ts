import { planOf } from "@/server/core/matching/plan";
import { PASS_INTERVAL_MS } from "@/server/core/simulation/pass-interval";
import type { PastWait } from "@/server/core/wait-estimate";
import type { Offer } from "@/server/features/play/matches/offer";
import { openMatch } from "@/server/features/play/matches/ready-check-steps";
import type { Store } from "@/server/features/play/store/store";
import { idsOf } from "@/server/features/play/store/workset";
import type { Queue, QueueCatalog } from "@/server/features/queues/catalog";
import type { Queues } from "@/server/features/queues/queues";
import type { Clock } from "@/server/platform/clock";
import type { Cluster } from "@/server/platform/cluster";
import type { Database } from "@/server/platform/database";
import { FailingRows } from "@/server/platform/failing-rows";
import type { Log } from "@/server/platform/log";
import { Loop } from "@/server/platform/loop";
import { JobOverran, PoolLost } from "./matcher-thread";
import type { MatcherThreads } from "./matcher-threads";
import type { JobName } from "./matcher.worker";
import { isBackingOff } from "./overruns";
import { readArrivals, readPool, readRecentWaits, rematchSeconds } from "./pool-rows";
import type { HintUpdate } from "./queue-pool";
import { RecentJoins } from "./recent-joins";
import { Schedule } from "./schedule";

export interface PassReport {
  queueId: string;
  tickets: number;
  matches: number;
  passMs: number;
}

export interface RunnerDeps {
  database: Database;
  cluster: Cluster;
  store: Store;
  catalog: QueueCatalog;
  queues: Queues;
  threads: MatcherThreads;
  clock: Clock;
  log: Log;
  onPass(report: PassReport): void;
  onOverrun(job: JobName): Promise<void>;
}

/** A ticket's time is set before its commit, so it can appear in the table this much later. */
const LATE_COMMIT_MS = 2000;

/**
 * Matches one queue, on the node that owns it.
 *
 * News of a change carries only ticket ids, and the rows are read here, so news may come late, twice or out of order.
 * News that is lost is made up for by reading the whole pool now and then.
 */
export class QueueRunner {
  private readonly loop: Loop;
  private readonly changed = new Set<string>();
  private readonly joins = new RecentJoins();
  private readonly failingTickets: FailingRows;
  private readonly failingHints: FailingRows;
  private restingIds: string[] = [];
  private earlyPassWaits = false;
  private arrivalsReadTo: Date | null = null;
  private loaded: Queue | null = null;
  /** The tickets in the pool. */
  size = 0;
  private waits: PastWait[] = [];
  private readonly reloads = new Schedule(10_000);
  /** A change makes a pass due at once. A pool that has not changed gets passes too, because its limits widen. */
  private readonly passes = new Schedule(0);
  /** Without Redis, no news comes of tickets that change on other nodes. */
  private readonly reloadsWithoutRedis = new Schedule(1000);
  private readonly hintRounds = new Schedule(500);
  private readonly waitSamples = new Schedule(2000);

  constructor(
    private readonly queueId: string,
    private readonly deps: RunnerDeps,
  ) {
    this.failingTickets = new FailingRows("match the ticket", deps);
    this.failingHints = new FailingRows("store a hint for the ticket", deps);
    const options = { name: `queue ${queueId}`, everyMs: PASS_INTERVAL_MS, log: deps.log };
    this.loop = new Loop(options, () => this.guard((queue) => this.turn(queue)));
  }

  /** `joinedIds` are those of the tickets that are new. On a quiet queue they start a pass. */
  noteChanged(ticketIds: readonly string[], joinedIds: readonly string[] = []): void {
    for (const id of ticketIds) this.changed.add(id);
    if (joinedIds.length === 0) return;
    const { maxPlayers } = planOf(this.deps.catalog.get(this.queueId).config).layout;
    this.joins.add(joinedIds, maxPlayers, performance.now());
    if (this.earlyPassWaits || !this.joins.isQuiet(performance.now())) return;
    this.earlyPassWaits = true;
    void this.loop.runBetween(() => {
      this.earlyPassWaits = false;
      return this.joins.isQuiet(performance.now()) ? this.guard((queue) => this.match(queue)) : Promise.resolve();
    });
  }

  /** Reads the whole pool again, and runs a pass and a round of hints on it without waiting for their turn. */
  catchUp(): Promise<void> {
    for (const schedule of [this.reloads, this.reloadsWithoutRedis, this.hintRounds, this.waitSamples])
      schedule.hurry();
    return this.loop.runNow();
  }

  async stop(): Promise<void> {
    await this.loop.stop();
    await this.deps.threads.run(this.queueId, "drop", null).catch(() => {});
  }

  /** Runs the steps unless the queue is backing off. Whatever goes wrong, the whole pool is read again next time. */
  private async guard(steps: (queue: Queue) => Promise<void>): Promise<void> {
    // A loop that is failing skips the early pass, which so cannot clear this itself.
    this.earlyPassWaits = false;
    const queue = this.deps.catalog.get(this.queueId);
    if (isBackingOff(queue, this.deps.clock.now())) {
      this.loaded = null;
      return this.changed.clear();
    }
    try {
      await steps(queue).catch((error: unknown) => {
        // Moving to another thread should cost no turn. After a second move, the timer tries again.
        if (!(error instanceof PoolLost)) throw error;
        this.loaded = null;
        return isBackingOff(this.deps.catalog.get(this.queueId), this.deps.clock.now()) ? undefined : steps(queue);
      });
    } catch (error) {
      this.loaded = null;
      if (error instanceof JobOverran) await this.deps.onOverrun(error.job);
      else if (!(error instanceof PoolLost)) throw error;
    }
  }

  /** Hints wait for the timer, so that their writes never stand between two joins and their match. */
  private async turn(queue: Queue): Promise<void> {
    await this.match(queue);
    // A queue has recovered only when both kinds of job have ended in time.
    if (this.size > 0 && (this.hintRounds.due || queue.overrun)) await this.hintRounds.time(() => this.hint());
    if (queue.overrun && queue === this.deps.catalog.get(queue.id)) {
      await this.deps.queues.setOverrun(queue.id, null);
      this.deps.log.info({ queue: queue.id }, "A queue has recovered from an overrun");
    }
  }

  private async match(queue: Queue): Promise<void> {
    await this.refresh(queue);
    if (this.size === 0) return;
    const held = queue.config.paused || (queue.backoffUntil !== null && queue.backoffUntil > this.deps.clock.now());
    const offers = !held && this.passes.due ? await this.passes.time(() => this.pass()) : [];
    if (offers.length > 0) await this.claim(offers);
  }

  private async refresh(queue: Queue): Promise<void> {
    const { loaded } = this;
    // A ticket that rested is read again, in case its rest is over.
    this.noteChanged(this.restingIds);
    const exceptIds = (this.restingIds = this.failingTickets.resting());
    const reloads = this.deps.cluster.health.has("redis_away") ? this.reloadsWithoutRedis : this.reloads;
    const needsAllArrivals = queue.config.patience !== undefined && queue.version !== loaded?.version;
    const whole =
      !loaded || reloads.due || needsAllArrivals || rematchSeconds(queue.config) > rematchSeconds(loaded.config);
    if (!whole && this.changed.size === 0 && queue === loaded) return;
    const ids = whole ? null : [...this.changed];
    this.changed.clear();
    const load = async (): Promise<void> => {
      const { database, threads, clock } = this.deps;
      const now = clock.now();
      const rules = { id: queue.id, version: queue.version, config: queue.config };
      const rows = await readPool(database.pool, queue, now, ids);
      // The pool notes arrivals as it loads them, but never sees a ticket that left before it was read.
      const arrivals = whole
        ? await readArrivals(database.pool, queue, needsAllArrivals ? null : this.arrivalsReadTo)
        : "[]";
      const reading = { rules, ids, rows, arrivals, exceptIds, nowMs: now.getTime() };
      const { size, unreadableIds } = await threads.run(queue.id, "load", reading);
      this.size = size;
      for (const id of unreadableIds)
        this.failingTickets.fail([id], new Error("Its players or filters are misshapen."));
      if (whole) this.arrivalsReadTo = new Date(now.getTime() - LATE_COMMIT_MS);
    };
    await (whole ? reloads.time(load) : load());
    this.loaded = queue;
    this.passes.hurry();
  }

  private async pass(): Promise<Offer[]> {
    const { queueId } = this;
    const startedAt = performance.now();
    const offers = await this.deps.threads.run(queueId, "pass", { nowMs: this.deps.clock.now().getTime() });
    this.deps.onPass({ queueId, tickets: this.size, matches: offers.length, passMs: performance.now() - startedAt });
    return offers;
  }

  /** Whether the database accepts an offer or not, its tickets are read again before the next pass. */
  private async claim(offers: Offer[]): Promise<void> {
    const open = async (offer: Offer): Promise<void> => {
      const tickets = idsOf(offer.tickets);
      this.noteChanged(tickets);
      this.size -= tickets.length;
      const store = (): Promise<void> => this.deps.store.run({ tickets }, (work) => void openMatch(work, offer));
      if (await this.failingTickets.attempt(tickets, store)) this.joins.removeMatched(tickets);
    };
    await Promise.all(offers.map(open));
  }

  private async hint(): Promise<void> {
    const { threads, store, database, clock } = this.deps;
    if (this.waitSamples.due) {
      this.waits = await this.waitSamples.time(() => readRecentWaits(database.pool, this.queueId, clock.now()));
    }
    const updates = await threads.run(this.queueId, "hints", { nowMs: clock.now().getTime(), waits: this.waits });
    const save = ({ ticketId, revision, ...fields }: HintUpdate): Promise<void> =>
      store.run({ tickets: [ticketId] }, (work) => {
        const ticket = work.tickets.get(ticketId);
        if (ticket?.status === "waiting" && ticket.revision === revision) work.tickets.update(ticket, fields);
      });
    const resting = new Set(this.failingHints.resting());
    const due = updates.filter(({ ticketId }) => !resting.has(ticketId));
    await Promise.all(due.map((update) => this.failingHints.attempt(update.ticketId, () => save(update))));
  }
}
