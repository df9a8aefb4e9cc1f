import type { Foundation } from "@/server/features/play/foundation";
import { Loop, ownedLoop, type OwnedLoop } from "@/server/platform/loop";
import type { Delivery } from "./delivery";
import type { Segment } from "./entries";
import type { Feed } from "./feed";
import { type Journal, SEGMENTS } from "./journal";
import type { Presence } from "./presence";
import type { Registry } from "./registry";
import { enforceRetention } from "./retention";
import type { SubscriptionRights } from "./subscription-rights";

/** Entries that Redis lost are read from the database within two intervals. */
const CHECK_INTERVAL_MS = 250;
/** With one node or no subscriber, hardly anything can be missed, and the database is asked only this often. */
const QUIET_CHECK_INTERVAL_MS = 2000;
/** Without Redis, a kick or a ban on another node shows only when the rights are checked again. */
const CUT_OFF_REVIEW_INTERVAL_MS = 500;
const NODES_INTERVAL_MS = 1000;

type Deps = Pick<Foundation, "database" | "cluster" | "clock" | "log"> & {
  journal: Journal;
  feed: Feed;
  registry: Registry;
  rights: SubscriptionRights;
  delivery: Delivery;
  presence: Presence;
};

/** The channels' work in the background: each node follows the journal, and one of them forgets the occupants of dead nodes. */
export class Upkeep {
  private loops: (Loop | OwnedLoop)[] = [];
  private undo: (() => void)[] = [];
  private checkedAt = 0;
  private reviewedAt = 0;

  constructor(private readonly deps: Deps) {}

  async start(): Promise<void> {
    const { journal, feed, delivery, rights, registry, presence, cluster, log } = this.deps;
    await journal.open();
    delivery.position = await journal.latest();
    feed.startAt(delivery.position);
    this.undo = [
      cluster.subscribe<Segment>(SEGMENTS, (segment) => feed.receive(segment)),
      cluster.onResync(() => rights.recheck(registry.all())),
    ];
    const occupants = ownedLoop(cluster, { name: "occupants", everyMs: NODES_INTERVAL_MS, log }, () =>
      presence.forgetDeadNodes({ thorough: false }),
    );
    this.loops = [
      new Loop({ name: "subscriptions", everyMs: CHECK_INTERVAL_MS, log }, () => this.check()),
      new Loop({ name: "presence", everyMs: CHECK_INTERVAL_MS, log }, () => presence.repair()),
      occupants,
    ];
    occupants.start();
  }

  async stop(): Promise<void> {
    await Promise.all(this.loops.map((loop) => loop.stop()));
    await Promise.all([this.deps.presence.drain(), this.deps.journal.drain()]);
    for (const step of this.undo.splice(0)) step();
  }

  async clearUp(): Promise<void> {
    await this.deps.presence.forgetDeadNodes({ thorough: true });
    await enforceRetention(this.deps);
  }

  private async check(): Promise<void> {
    const { journal, feed, rights, delivery, registry, cluster } = this.deps;
    const mayMissEntries = feed.isBehind || (cluster.redis !== null && registry.hasSubscriptions);
    if (mayMissEntries || performance.now() - this.checkedAt >= QUIET_CHECK_INTERVAL_MS) {
      await feed.check(await journal.latest());
      this.checkedAt = performance.now();
    }
    const cutOff = cluster.health.has("redis_away");
    if (cutOff && performance.now() - this.reviewedAt >= CUT_OFF_REVIEW_INTERVAL_MS) {
      rights.recheck(registry.all());
      this.reviewedAt = performance.now();
    }
    await rights.finishRechecks();
    delivery.endIntervals();
  }
}
