import type { MembershipEvent, PresenceEvent, ProfileEvent } from "@/client/channel-protocol";
import { passesFilter } from "@/server/core/channels/meta-filter";
import { ALL } from "@/server/core/channels/permissions";
import { Interval, INTERVAL_MS } from "@/server/core/channels/presence";
import { START_OF_HISTORY, type Timetoken } from "@/server/core/channels/timetoken";
import type { Clock } from "@/server/platform/clock";
import { type Entry, isMessage, type MessageEntry, presentMessage } from "./entries";
import { hidesPlayers, withholds } from "./own-channels";
import type { Registry } from "./registry";
import { type Backlog, type Packet, packet, type Subscriber, type Subscription } from "./subscriber";
import type { SubscriptionRights } from "./subscription-rights";

/** A stream that falls further behind than this while it catches up reads on from the database instead. */
const MOST_HELD_BYTES = 512 * 1024;
const ENVELOPE_BYTES = 200;

type Presence = Omit<PresenceEvent, "subscription">;

function hold(backlog: Backlog, entry: MessageEntry, held: Backlog["held"][number]): void {
  backlog.heldBytes += ENVELOPE_BYTES + entry.message.length + (entry.meta?.length ?? 0);
  if (backlog.heldBytes <= MOST_HELD_BYTES) backlog.held.push(held);
  else Object.assign(backlog, { through: entry.timetoken, held: [], heldBytes: 0 });
}

function channelOf(entry: Entry): string | null {
  if (isMessage(entry)) return entry.channel;
  return "event" in entry ? entry.event.channel : null;
}

/** Hands the journal's entries to the subscribers on this node. */
export class Delivery {
  /** The last entry that was handed out. */
  position: Timetoken = START_OF_HISTORY;
  private readonly intervals = new Map<string, Interval>();

  constructor(private readonly deps: { registry: Registry; rights: SubscriptionRights; clock: Clock }) {}

  async consume(entries: readonly Entry[], { recovered }: { recovered: boolean }): Promise<void> {
    const { rights, registry } = this.deps;
    // Kicks and bans travel by Redis, outside the journal. If Redis lost these entries, it may have lost one of those.
    for (const channel of recovered ? new Set(entries.flatMap((entry) => channelOf(entry) ?? [])) : []) {
      for (const audience of registry.audiences(channel)) rights.recheck(audience);
    }
    let checkedAt: number | null = null;
    for (const entry of entries) {
      if (entry.timetoken <= this.position) continue;
      // Members who are removed together are checked together.
      if (checkedAt === null || (checkedAt !== rights.recheckCount && entry.kind !== "membership")) {
        await rights.finishRechecks();
        checkedAt = rights.recheckCount;
      }
      this.position = entry.timetoken;
      this.deliver(entry);
    }
  }

  /** To the channel's subscribers, except the player concerned, who is told directly. */
  tellOthers(event: MembershipEvent): void {
    if (hidesPlayers(event.channel)) return;
    this.broadcast(event.channel, packet("membership", event), event.playerId);
  }

  tellProfile(event: ProfileEvent): void {
    const news = packet("profile", event);
    for (const { subscriber } of this.deps.registry.to({ kind: "profile", name: event.playerId })) {
      subscriber.outlet.send(news);
    }
  }

  endIntervals(): void {
    const nowMs = this.deps.clock.now().getTime();
    for (const [channel, { startedAtMs }] of this.intervals) {
      if (nowMs - startedAtMs >= INTERVAL_MS) this.endInterval(channel);
    }
  }

  private deliver(entry: Entry): void {
    const { rights, registry } = this.deps;
    switch (entry.kind) {
      case "message":
      case "signal":
        return this.deliverMessage(entry);
      case "presence":
        return this.deliverPresence(entry.event, entry.crowded);
      case "membership":
        return this.deliverMembership(entry.event);
      case "channel":
      case "message:deleted":
        return this.broadcast(entry.event.channel, packet(entry.kind, entry.event));
      case "group":
        return registry.changeGroup(entry.group, entry);
      case "revoked":
        return rights.recheck(
          entry.grantees.includes(ALL) ? registry.all() : entry.grantees.flatMap((id) => registry.subscriptionsOf(id)),
        );
    }
  }

  private deliverMessage(entry: MessageEntry): void {
    const audiences = this.deps.registry.audiences(entry.channel);
    if (audiences.length === 0) return;
    const message = presentMessage(entry, { toPlayer: true });
    for (const audience of audiences) {
      let shared: Packet | undefined;
      for (const subscription of audience) {
        const { stream } = subscription;
        if (stream.lastGiven === entry || entry.timetoken <= stream.after) continue;
        if (!passesFilter(subscription.filter, message.meta)) continue;
        if (withholds(subscription.blocked, entry.channel, entry.publisher)) continue;
        if (audiences.length > 1) stream.lastGiven = entry;
        shared ??= packet(entry.kind, { ...message, subscription: subscription.name });
        if (stream.backlog) hold(stream.backlog, entry, { subscription, packet: shared });
        else subscription.subscriber.outlet.send(shared);
      }
    }
  }

  private deliverMembership(event: MembershipEvent): void {
    const { rights, registry } = this.deps;
    const news = packet("membership", event);
    for (const { outlet } of registry.subscribersOf(event.playerId)) outlet.send(news);
    this.tellOthers(event);
    if (event.action === "removed") rights.recheck(registry.subscriptionsOf(event.playerId));
  }

  private deliverPresence(whole: Presence, crowded: boolean): void {
    const { channel, action } = whole;
    if (this.deps.registry.audiences(channel).length === 0) return;
    const event = hidesPlayers(channel) ? { ...whole, playerId: null, name: null, state: null } : whole;
    if (action === "state-change") return this.announce(event);
    if (!crowded) {
      this.endInterval(channel);
      return this.announce(event);
    }
    const interval = this.intervals.get(channel) ?? new Interval(this.deps.clock.now().getTime());
    this.intervals.set(channel, interval);
    interval.add(event);
  }

  private endInterval(channel: string): void {
    const interval = this.intervals.get(channel);
    this.intervals.delete(channel);
    if (interval) this.announce({ channel, ...interval.summary() });
  }

  private announce(event: Presence): void {
    for (const audience of this.deps.registry.audiences(event.channel)) {
      let shared: Packet | undefined;
      for (const subscription of audience) {
        if (!wantsPresence(subscription, event)) continue;
        if (event.action === "state-change" && withholds(subscription.blocked, event.channel, event.playerId)) continue;
        subscription.stream.lastGiven = event;
        shared ??= packet("presence", { ...event, subscription: subscription.name });
        subscription.subscriber.outlet.send(shared);
      }
    }
  }

  /** Once to each connection that the channel reaches. */
  private broadcast(channel: string, news: Packet, exceptPlayerId?: string): void {
    const subscribers = new Set<Subscriber>();
    for (const audience of this.deps.registry.audiences(channel)) {
      for (const { subscriber } of audience) subscribers.add(subscriber);
    }
    for (const { playerId, outlet } of subscribers) if (playerId !== exceptPlayerId) outlet.send(news);
  }
}

const wantsPresence = ({ presence, stream }: Subscription, event: Presence): boolean =>
  presence && stream.lastGiven !== event;
