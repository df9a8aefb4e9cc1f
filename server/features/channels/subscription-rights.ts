import type { Refusal } from "@/server/core/refusal";
import type { Clock } from "@/server/platform/clock";
import { Turns } from "@/server/platform/turns";
import type { Access, Question, Verdict } from "./access/access";
import type { Registry } from "./registry";
import type { Subscription } from "./subscriber";

/** Questions put to the database at a time, so that players' own commands get their turn. */
const CHUNK_SIZE = 2000;

export function rightToSubscribe(playerId: string, { kind, name }: Pick<Subscription, "kind" | "name">): Question {
  return { playerId, kind, name, anyOf: [kind === "profile" ? "get" : "read"] };
}

interface Deps {
  access: Access;
  registry: Registry;
  clock: Clock;
  revoke(subscription: Subscription, refusal: Refusal): void;
}

/** Ends the subscriptions that are no longer allowed. Every delivery waits for `finishRechecks` first. */
export class SubscriptionRights {
  /** Counts calls of `recheck`. A subscription that was being authorised during one was missed by it, and needs its own. */
  recheckCount = 0;
  private unconfirmed = new Set<Subscription>();
  private nextExpiryMs = Infinity;
  private readonly turns = new Turns();

  constructor(private readonly deps: Deps) {}

  allow(subscription: Subscription, { untilMs, blocked }: Pick<Verdict, "untilMs" | "blocked">): void {
    subscription.blocked = blocked;
    subscription.untilMs = untilMs;
    this.nextExpiryMs = Math.min(this.nextExpiryMs, untilMs);
  }

  recheck(subscriptions: Iterable<Subscription>): void {
    this.recheckCount++;
    for (const subscription of subscriptions) this.unconfirmed.add(subscription);
  }

  /** Resolves once every subscription that was given to `recheck` or has expired is either confirmed or ended. */
  finishRechecks(): Promise<void> {
    return this.turns.take(async () => {
      this.recheckExpired();
      if (this.unconfirmed.size === 0) return;
      const subscriptions = [...this.unconfirmed];
      this.unconfirmed = new Set();
      try {
        for (let start = 0; start < subscriptions.length; start += CHUNK_SIZE) {
          await Promise.all(subscriptions.slice(start, start + CHUNK_SIZE).map((one) => this.review(one)));
        }
      } catch (error) {
        this.recheck(subscriptions);
        throw error;
      }
    });
  }

  private recheckExpired(): void {
    const nowMs = this.deps.clock.now().getTime();
    if (nowMs < this.nextExpiryMs) return;
    this.nextExpiryMs = Infinity;
    for (const subscription of this.deps.registry.all()) {
      if (subscription.untilMs <= nowMs) this.unconfirmed.add(subscription);
      else this.allow(subscription, subscription);
    }
  }

  private async review(subscription: Subscription): Promise<void> {
    if (subscription.ended) return;
    const { playerId } = subscription.subscriber;
    const verdict = await this.deps.access.judge(rightToSubscribe(playerId, subscription));
    if (verdict.refusal) this.deps.revoke(subscription, verdict.refusal);
    else this.allow(subscription, verdict);
  }
}
