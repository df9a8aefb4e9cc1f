import { wildcardOf } from "@/server/core/channels/names";
import { type Resource, targetOf } from "@/server/core/channels/permissions";
import type { Subscriber, Subscription } from "./subscriber";

const NONE: ReadonlySet<never> = new Set();

/** A set of values for each key. A key goes with its last value. */
class Index<Value> {
  private readonly sets = new Map<string, Set<Value>>();

  get size(): number {
    return this.sets.size;
  }

  get(key: string): ReadonlySet<Value> {
    return this.sets.get(key) ?? NONE;
  }

  all(): Value[] {
    return [...this.sets.values()].flatMap((set) => [...set]);
  }

  add(key: string, value: Value): void {
    if (!this.sets.get(key)?.add(value)) this.sets.set(key, new Set([value]));
  }

  delete(key: string, value: Value): void {
    const set = this.sets.get(key);
    if (set?.delete(value) && set.size === 0) this.sets.delete(key);
  }
}

/** Who on this node is subscribed to what. */
export class Registry {
  private readonly subscribers = new Index<Subscriber>();
  private readonly byTarget = new Index<Subscription>();
  /** Both hold only the groups that have a subscriber here. */
  private readonly channelsByGroup = new Index<string>();
  private readonly groupsByChannel = new Index<string>();

  get hasSubscriptions(): boolean {
    return this.byTarget.size > 0;
  }

  connect(subscriber: Subscriber): void {
    this.subscribers.add(subscriber.playerId, subscriber);
  }

  disconnect(subscriber: Subscriber): void {
    this.subscribers.delete(subscriber.playerId, subscriber);
  }

  add(subscription: Subscription): void {
    const target = targetOf(subscription);
    this.byTarget.add(target, subscription);
    (subscription.subscriber.subscriptions ??= new Map()).set(target, subscription);
  }

  remove(subscription: Subscription): void {
    const target = targetOf(subscription);
    const { subscriptions } = subscription.subscriber;
    subscription.ended = true;
    this.byTarget.delete(target, subscription);
    if (subscriptions?.get(target) === subscription) subscriptions.delete(target);
    if (subscription.kind === "group" && this.byTarget.get(target).size === 0) this.setGroup(subscription.name, []);
  }

  all(): Subscription[] {
    return this.byTarget.all();
  }

  to(resource: Resource): ReadonlySet<Subscription> {
    return this.byTarget.get(targetOf(resource));
  }

  subscribersOf(playerId: string): ReadonlySet<Subscriber> {
    return this.subscribers.get(playerId);
  }

  subscriptionsOf(playerId: string): Subscription[] {
    return [...this.subscribersOf(playerId)].flatMap(({ subscriptions }) => [...(subscriptions?.values() ?? [])]);
  }

  /** The subscriptions that a channel reaches, a set for each name: its own, its wildcard and its groups. */
  audiences(channel: string): ReadonlySet<Subscription>[] {
    const wildcard = wildcardOf(channel);
    return [
      this.to({ kind: "channel", name: channel }),
      wildcard ? this.to({ kind: "channel", name: wildcard }) : NONE,
      ...Array.from(this.groupsByChannel.get(channel), (name) => this.to({ kind: "group", name })),
    ].filter((audience) => audience.size > 0);
  }

  /** The channels and wildcards that a subscription stands for. */
  namesIn({ kind, name }: Resource): string[] {
    if (kind === "group") return [...this.channelsByGroup.get(name)];
    return kind === "channel" ? [name] : [];
  }

  covers({ kind, name }: Resource, channel: string): boolean {
    if (kind === "group") return this.channelsByGroup.get(name).has(channel);
    return kind === "channel" && (name === channel || name === wildcardOf(channel));
  }

  setGroup(group: string, channels: readonly string[]): void {
    this.changeGroup(group, { removed: [...this.channelsByGroup.get(group)], added: channels });
  }

  changeGroup(group: string, { added, removed }: { added: readonly string[]; removed: readonly string[] }): void {
    for (const channel of removed) {
      this.channelsByGroup.delete(group, channel);
      this.groupsByChannel.delete(channel, group);
    }
    if (this.to({ kind: "group", name: group }).size === 0) return;
    for (const channel of added) {
      this.channelsByGroup.add(group, channel);
      this.groupsByChannel.add(channel, group);
    }
  }
}
