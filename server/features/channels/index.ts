import type { Membership, StoredMessage } from "@/client/channel-protocol";
import { type Actor, SYSTEM } from "@/server/core/actor";
import type { Foundation } from "@/server/features/play/foundation";
import type { Listener } from "@/server/features/play/store/store";
import type { Part } from "@/server/platform/platform";
import { Access } from "./access/access";
import { Grants } from "./access/grants";
import { Profiles } from "./access/profiles";
import { ChannelCatalog } from "./catalog";
import { Delivery } from "./delivery";
import { Feed } from "./feed";
import { followPlay } from "./follow-play";
import { Groups } from "./groups";
import { History } from "./history";
import { Journal } from "./journal";
import { Memberships } from "./memberships";
import { type MessageHandler, Messages, type Publication } from "./messages";
import { Presence } from "./presence";
import { Registry } from "./registry";
import { SubscriptionRights } from "./subscription-rights";
import { Subscriptions } from "./subscriptions";
import { Upkeep } from "./upkeep";

export interface Channels extends Part {
  catalog: ChannelCatalog;
  messages: Messages;
  history: History;
  memberships: Memberships;
  groups: Groups;
  presence: Presence;
  subscriptions: Subscriptions;
  grants: Grants;
  profiles: Profiles;
  upkeep: Upkeep;
  listener: Listener;
  /** Publishes to any channel, with no player as the publisher. */
  publishAsServer(actor: Actor, message: Publication): Promise<{ timetoken: string }>;
  /** The handler is called once for each published or fired message, on the node that took it. */
  onMessage(handler: MessageHandler): void;
  exportPlayer(playerId: string): Promise<{ memberships: Membership[]; messages: StoredMessage[] }>;
}

const EVERY_ROW = 2 ** 31;

export function createChannels(foundation: Foundation): Channels {
  const access = new Access(foundation);
  const journal = new Journal(foundation);
  const base = { ...foundation, access, journal };
  const messages = new Messages(base);
  const history = new History(base);
  const memberships = new Memberships(base);
  const groups = new Groups(base);
  const presence = new Presence(base);

  const registry = new Registry();
  const rights: SubscriptionRights = new SubscriptionRights({
    ...base,
    registry,
    revoke: (...why) => subscriptions.revoke(...why),
  });
  const delivery = new Delivery({ ...base, registry, rights });
  const feed = new Feed(foundation.database, (entries, how) => delivery.consume(entries, how));
  const all = { ...base, registry, rights, delivery, feed, history, groups, presence };
  const subscriptions = new Subscriptions(all);
  const upkeep = new Upkeep(all);

  return {
    catalog: new ChannelCatalog(base),
    messages,
    history,
    memberships,
    groups,
    presence,
    subscriptions,
    grants: new Grants(base),
    profiles: new Profiles(base),
    upkeep,
    listener: followPlay(all),
    publishAsServer: (actor, message) => messages.publish(actor.kind === "player" ? SYSTEM : actor, message),
    onMessage: (handler) => messages.onMessage(handler),
    exportPlayer: async (playerId) => ({
      memberships: (await memberships.ofPlayer(SYSTEM, { playerId, limit: EVERY_ROW })).items,
      messages: await history.publishedBy(playerId),
    }),
    start: () => upkeep.start(),
    stop: () => upkeep.stop(),
  };
}
