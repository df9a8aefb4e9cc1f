import { PASS_INTERVAL_MS } from "@/server/core/simulation/pass-interval";
import type { PastWait } from "@/server/core/wait-estimate";
import type { Lifecycle } from "@/server/features/lifecycle/lifecycle";
import { idsOf } from "@/server/features/lifecycle/workset";
import { openMatch } from "@/server/features/matches/ready-check-steps";
import type { Queue, QueueCatalog } from "@/server/features/queues/catalog";
import type { Clock } from "@/server/platform/clock";
import type { Database } from "@/server/platform/database";
import type { Log } from "@/server/platform/log";
import { Loop } from "@/server/platform/loop";
import type { MatcherThread } from "./matcher-thread";
import type { Offer } from "./offer";
import { Pace } from "./pace";
import type { HintUpdate } from "./pool";
import { readPool, rematchSeconds } from "./pool-rows";

export interface PassReport {
  queueId: string;
  tickets: number;
  matches: number;
  passMs: number;
}

export interface RunnerDeps {
  database: Database;
  lifecycle: Lifecycle;
  catalog: QueueCatalog;
  thread: MatcherThread;
  clock: Clock;
  log: Log;
  onPass(report: PassReport): void;
}

const RECENT_WAITS = { minutes: 30, matches: 100 };

/**
 * Matches one queue, on the node that owns it.
 *
 * News of a change carries only ticket ids, and the rows are read here, so news may come late, twice or out of order.
 * News that is lost is made up for by reading the whole pool now and then.
 */
export class QueueRunner {
  private readonly loop: Loop;
  private readonly changed = new Set<string>();
  private loaded: Queue | null = null;
  /** The tickets in the pool. */
  size = 0;
  private waits: PastWait[] = [];
  private readonly reloads = new Pace(10_000);
  /** A change makes a pass due at once. A pool that has not changed gets passes too, because its limits widen. */
  private readonly passes = new Pace(0);
  private readonly hintRounds = new Pace(500);
  private readonly waitSamples = new Pace(2000);

  constructor(
    private readonly queueId: string,
    private readonly deps: RunnerDeps,
  ) {
    const options = { name: `queue ${queueId}`, everyMs: PASS_INTERVAL_MS, log: deps.log };
    this.loop = new Loop(options, () =>
      this.turn().catch((error: unknown) => {
        this.loaded = null;
        throw error;
      }),
    );
  }

  noteChanged(ticketIds: readonly string[]): void {
    for (const id of ticketIds) this.changed.add(id);
  }

  /** Reads the whole pool again, and runs a pass and a round of hints on it without waiting for their turn. */
  catchUp(): Promise<void> {
    for (const pace of [this.reloads, this.hintRounds, this.waitSamples]) pace.hurry();
    return this.loop.runNow();
  }

  async stop(): Promise<void> {
    await this.loop.stop();
    await this.deps.thread.run("drop", { queueId: this.queueId }).catch(() => {});
  }

  private async turn(): Promise<void> {
    const queue = this.deps.catalog.get(this.queueId);
    await this.refresh(queue);
    if (this.size === 0) return;
    const held = queue.config.paused || (queue.backoffUntil !== null && queue.backoffUntil > this.deps.clock.now());
    const offers = !held && this.passes.due ? await this.passes.time(() => this.pass()) : [];
    if (offers.length > 0) await this.claim(offers);
    if (this.size > 0 && this.hintRounds.due) await this.hintRounds.time(() => this.hint());
  }

  private async refresh(queue: Queue): Promise<void> {
    const { loaded } = this;
    const whole = !loaded || this.reloads.due || rematchSeconds(queue.config) > rematchSeconds(loaded.config);
    if (!whole && this.changed.size === 0 && queue === loaded) return;
    const ids = whole ? null : [...this.changed];
    this.changed.clear();
    const load = async (): Promise<void> => {
      const { database, thread, clock } = this.deps;
      const rules = { id: queue.id, version: queue.version, config: queue.config };
      this.size = await thread.run("load", {
        rules,
        ids,
        rows: await readPool(database.pool, queue, clock.now(), ids),
      });
    };
    await (whole ? this.reloads.time(load) : load());
    this.loaded = queue;
    this.passes.hurry();
  }

  private async pass(): Promise<Offer[]> {
    const { queueId } = this;
    const startedAt = performance.now();
    const offers = await this.deps.thread.run("pass", { queueId, nowMs: this.deps.clock.now().getTime() });
    this.deps.onPass({ queueId, tickets: this.size, matches: offers.length, passMs: performance.now() - startedAt });
    return offers;
  }

  /** Whether the database accepts an offer or not, its tickets are read again before the next pass. */
  private async claim(offers: Offer[]): Promise<void> {
    const open = async (offer: Offer): Promise<void> => {
      const tickets = idsOf(offer.tickets);
      this.noteChanged(tickets);
      this.size -= tickets.length;
      await this.deps.lifecycle.run({ tickets }, (work) => void openMatch(work, offer));
    };
    await Promise.all(offers.map(open));
  }

  private async hint(): Promise<void> {
    const { thread, lifecycle, clock } = this.deps;
    if (this.waitSamples.due) this.waits = await this.waitSamples.time(() => this.readRecentWaits());
    const updates = await thread.run("hints", {
      queueId: this.queueId,
      nowMs: clock.now().getTime(),
      waits: this.waits,
    });
    const save = ({ ticketId, ...fields }: HintUpdate): Promise<void> =>
      lifecycle.run({ tickets: [ticketId] }, (work) => {
        const ticket = work.tickets.get(ticketId);
        if (ticket?.status === "waiting") work.tickets.update(ticket, fields);
      });
    await Promise.all(updates.map(save));
  }

  private async readRecentWaits(): Promise<PastWait[]> {
    const since = new Date(this.deps.clock.now().getTime() - RECENT_WAITS.minutes * 60_000);
    const { rows } = await this.deps.database.pool.query<PastWait>(
      `SELECT rating, "waitSeconds" FROM seats WHERE "matchId" = ANY(ARRAY(
         SELECT id FROM matches WHERE "queueId" = $1 AND "createdAt" > $2 ORDER BY "createdAt" DESC LIMIT $3))`,
      [this.queueId, since, RECENT_WAITS.matches],
    );
    return rows;
  }
}
