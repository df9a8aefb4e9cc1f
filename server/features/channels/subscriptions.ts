import type { MetaFilter } from "@/client/channel-protocol";
import { LIMITS } from "@/client/limits";
import { isWildcard } from "@/server/core/channels/names";
import { type Resource, targetOf } from "@/server/core/channels/permissions";
import type { Departure } from "@/server/core/channels/presence";
import { type Timetoken, toTimetoken } from "@/server/core/channels/timetoken";
import { invalid, Refusal } from "@/server/core/refusal";
import type { Log } from "@/server/platform/log";
import { Turns } from "@/server/platform/turns";
import type { Access, Verdict } from "./access/access";
import type { Delivery } from "./delivery";
import type { Feed } from "./feed";
import type { Groups } from "./groups";
import type { History } from "./history";
import type { Journal } from "./journal";
import type { Presence } from "./presence";
import type { Registry } from "./registry";
import { Replay } from "./replay";
import { type Outlet, packet, type Stream, type Subscriber, type Subscription } from "./subscriber";
import { type SubscriptionRights, rightToSubscribe } from "./subscription-rights";

export interface Targets {
  channels?: string[];
  groups?: string[];
  profiles?: string[];
}

export interface SubscribeRequest extends Targets {
  presence?: boolean;
  cursor?: string | null;
  filter?: MetaFilter | null;
}

interface Deps {
  access: Access;
  journal: Journal;
  feed: Feed;
  registry: Registry;
  rights: SubscriptionRights;
  delivery: Delivery;
  history: History;
  groups: Groups;
  presence: Presence;
  log: Log;
}

type Allowed = Resource & Pick<Verdict, "untilMs" | "blocked" | "shownName">;

function resourcesOf({ channels = [], groups = [], profiles = [] }: Targets): Resource[] {
  const each = (kind: Resource["kind"], names: string[]): Resource[] =>
    [...new Set(names)].map((name) => ({ kind, name }));
  return [...each("channel", channels), ...each("group", groups), ...each("profile", profiles)];
}

const makesPresent = ({ kind, name }: Resource): boolean => kind === "channel" && !isWildcard(name);

/** Starts and ends the subscriptions of this node's connections. One connection's requests take effect in order. */
export class Subscriptions {
  constructor(private readonly deps: Deps) {}

  connect(playerId: string, outlet: Outlet): Subscriber {
    const subscriber = { playerId, outlet, subscriptions: null, turns: null, closed: false };
    this.deps.registry.connect(subscriber);
    return subscriber;
  }

  disconnect(subscriber: Subscriber, departure: Departure): void {
    subscriber.closed = true;
    this.deps.registry.disconnect(subscriber);
    for (const subscription of subscriber.subscriptions?.values() ?? []) void this.end(subscription, departure);
  }

  /** Runs a request after the connection's earlier ones. */
  inTurn<T>(subscriber: Subscriber, request: () => Promise<T>): Promise<T> {
    return (subscriber.turns ??= new Turns()).take(request);
  }

  /** Resolves to where the stream starts. Its first message is sent after the caller has answered. */
  subscribe(subscriber: Subscriber, playerName: string, request: SubscribeRequest): Promise<Timetoken> {
    return this.inTurn(subscriber, async () => {
      const { rights, presence, registry } = this.deps;
      const { recheckCount } = rights;
      const allowed = await this.authorise(subscriber, resourcesOf(request));
      const stream = await this.register(subscriber, allowed, request);
      const present = stream.subscriptions.filter((one) => makesPresent(one) && !one.ended);
      const joined = present.map((one) => {
        const shownName = allowed.find(({ kind, name }) => kind === one.kind && name === one.name)?.shownName;
        return presence.attend(one.name, { id: subscriber.playerId, name: shownName ?? playerName }, one);
      });
      if (rights.recheckCount !== recheckCount) this.review(registry.subscriptionsOf(subscriber.playerId));
      await Promise.all(joined);
      setImmediate(() => this.replay(subscriber, stream));
      return stream.after;
    });
  }

  unsubscribe(subscriber: Subscriber, targets: Targets): Promise<void> {
    return this.inTurn(subscriber, async () => {
      const held = resourcesOf(targets).flatMap((resource) => subscriber.subscriptions?.get(targetOf(resource)) ?? []);
      await Promise.all(held.map((subscription) => this.end(subscription, "leave")));
    });
  }

  /** The player may have lost a right. Nothing more is delivered until that is known. */
  reconsider(subscriber: Subscriber): void {
    if (subscriber.turns) this.review([...(subscriber.subscriptions?.values() ?? [])]);
  }

  /** Clears what a player who has just been muted shows in presence. */
  silence({ playerId, subscriptions }: Subscriber): void {
    for (const one of subscriptions?.values() ?? []) {
      if (makesPresent(one)) void this.deps.presence.clearState(one.name, playerId);
    }
  }

  revoke(subscription: Subscription, refusal: Refusal): void {
    if (subscription.ended) return;
    const { name, kind, subscriber } = subscription;
    void this.end(subscription, "leave");
    subscriber.outlet.send(packet("access:lost", { subscription: name, kind, error: refusal.toBody() }));
  }

  private review(subscriptions: Subscription[]): void {
    this.deps.rights.recheck(subscriptions);
    // After a failure they stay unconfirmed, and the next delivery or check tries again.
    this.deps.rights.finishRechecks().catch(() => {});
  }

  private async authorise(subscriber: Subscriber, resources: Resource[]): Promise<Allowed[]> {
    if (resources.length === 0)
      throw invalid([{ path: ["channels"], message: "must name a channel, group or profile" }]);
    const most = LIMITS.subscriptionsPerConnection;
    if (new Set([...(subscriber.subscriptions?.keys() ?? []), ...resources.map(targetOf)]).size > most) {
      throw new Refusal("too_large", `channels: a connection can have at most ${most} subscriptions.`);
    }
    return Promise.all(
      resources.map(async (resource) => {
        const { refusal, untilMs, blocked, shownName } = await this.deps.access.judge(
          rightToSubscribe(subscriber.playerId, resource),
        );
        if (refusal) throw refusal;
        return { ...resource, untilMs, blocked, shownName };
      }),
    );
  }

  private async register(subscriber: Subscriber, allowed: Allowed[], request: SubscribeRequest): Promise<Stream> {
    const { feed, groups, registry } = this.deps;
    const cursor = request.cursor ? toTimetoken(request.cursor) : null;
    const after = cursor && (await this.notInFuture(cursor));
    const open = (): Stream => this.openStream(subscriber, allowed, { ...request, cursor, after });
    const groupIds = allowed.filter(({ kind }) => kind === "group").map(({ name }) => name);
    if (groupIds.length === 0) return open();
    // With the feed paused, no change to a group can fall between reading it and following it.
    return feed.whilePaused(async () => {
      const channels = await groups.channelsIn(groupIds);
      const stream = open();
      for (const id of groupIds) registry.setGroup(id, channels.get(id) ?? []);
      return stream;
    });
  }

  /** A cursor from the future would silence a subscription until then. */
  private async notInFuture(cursor: Timetoken): Promise<Timetoken> {
    if (cursor <= this.deps.delivery.position) return cursor;
    const latest = await this.deps.journal.latest();
    return cursor < latest ? cursor : latest;
  }

  private openStream(
    subscriber: Subscriber,
    allowed: Allowed[],
    request: SubscribeRequest & { cursor: Timetoken | null; after: Timetoken | null },
  ): Stream {
    const { registry, rights, delivery } = this.deps;
    const { cursor, presence = false, filter = null } = request;
    const backlog = { through: delivery.position, held: [], heldBytes: 0 };
    const stream: Stream = {
      cursor,
      after: request.after ?? delivery.position,
      subscriptions: [],
      backlog,
      lastGiven: null,
    };
    for (const resource of subscriber.closed ? [] : allowed) {
      const existing = subscriber.subscriptions?.get(targetOf(resource));
      // A command that is sent twice replays once.
      if (existing && (cursor === null || cursor === existing.stream.cursor)) {
        rights.allow(Object.assign(existing, { presence, filter }), resource);
        continue;
      }
      const subscription = { ...resource, subscriber, stream, presence, filter, ended: false };
      stream.subscriptions.push(subscription);
      registry.add(subscription);
      rights.allow(subscription, resource);
      if (existing) void this.end(existing, "leave");
    }
    return stream;
  }

  /** A stream that cannot catch up must not go on with a hole in it: its client reconnects and resumes. */
  private replay({ outlet }: Subscriber, stream: Stream): void {
    new Replay(this.deps, stream, outlet).run().catch((error: unknown) => {
      this.deps.log.warn({ err: error }, "Disconnected a subscriber whose history could not be read");
      outlet.drop();
    });
  }

  private async end(subscription: Subscription, departure: Departure): Promise<void> {
    const { name, subscriber } = subscription;
    this.deps.registry.remove(subscription);
    if (makesPresent(subscription)) await this.deps.presence.depart(name, subscriber.playerId, subscription, departure);
  }
}
