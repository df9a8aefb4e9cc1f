import type { DisconnectReason } from "socket.io";
import { type ChannelCommandName, channelCommandSchemas as schemas } from "@/client/channel-protocol";
import type { PlayerState } from "@/client/protocol";
import type { Actor } from "@/server/core/actor";
import type { Channels } from "@/server/features/channels";
import { packet, type Subscriber } from "@/server/features/channels/subscriber";
import type { Services } from "../services";
import { SocketOutlet } from "./channel-outlet";
import { type Command, command, type Connection, type SocketFeature } from "./commands";

const ANY_JSON = ["message", "meta"];

/** One side said goodbye. Any other end of a connection is a timeout. */
const GOODBYES: readonly DisconnectReason[] = ["client namespace disconnect", "server namespace disconnect"];

const actorOf = ({ playerId, state }: Connection): Actor => ({ kind: "player", id: playerId, name: state.player.name });

const channelsIn = ({ party, match }: PlayerState): string[] =>
  [party?.channel, match?.channel].filter((channel) => channel !== undefined);

function channelCommands(
  { subscriptions, messages, presence, history, memberships }: Channels,
  subscriberOf: (connection: Connection) => Subscriber,
): Record<ChannelCommandName, Command> {
  return {
    "channel:subscribe": command(schemas["channel:subscribe"], async (connection, input) => ({
      timetoken: await subscriptions.subscribe(subscriberOf(connection), connection.state.player.name, input),
    })),
    "channel:unsubscribe": command(schemas["channel:unsubscribe"], (connection, input) =>
      subscriptions.unsubscribe(subscriberOf(connection), input),
    ),
    "channel:publish": command(
      schemas["channel:publish"],
      (from, input) => messages.publish(actorOf(from), input),
      ANY_JSON,
    ),
    "channel:signal": command(
      schemas["channel:signal"],
      (from, input) => messages.signal(actorOf(from), input),
      ANY_JSON,
    ),
    "channel:fire": command(schemas["channel:fire"], (from, input) => messages.fire(actorOf(from), input), ANY_JSON),
    "channel:state": command(
      schemas["channel:state"],
      (from, { channel, state }) =>
        subscriptions.inTurn(subscriberOf(from), () => presence.setState(actorOf(from), channel, state)),
      ["state"],
    ),
    "channel:history": command(schemas["channel:history"], (from, input) => history.page(actorOf(from), input)),
    "channel:here": command(schemas["channel:here"], (from, input) => presence.here(actorOf(from), input)),
    "channel:members": command(schemas["channel:members"], (from, input) =>
      memberships.inChannel(actorOf(from), input),
    ),
    "channel:join": command(schemas["channel:join"], async (from, input) => {
      await memberships.set(actorOf(from), { ...input, playerIds: [from.playerId] });
    }),
    "channel:leave": command(schemas["channel:leave"], async (from, { channel }) => {
      await memberships.remove(actorOf(from), { channel, playerIds: [from.playerId] });
    }),
  };
}

export function channelFeature({ channels }: Services): SocketFeature {
  const { subscriptions } = channels;
  const subscribers = new WeakMap<Connection, Subscriber>();
  const subscriberOf = (connection: Connection): Subscriber => subscribers.get(connection) as Subscriber;

  return {
    commands: channelCommands(channels, subscriberOf),

    opened(connection) {
      const outlet = new SocketOutlet(connection.socket);
      const subscriber = subscriptions.connect(connection.playerId, outlet);
      subscribers.set(connection, subscriber);
      connection.socket.on("disconnect", (reason) => {
        subscriptions.disconnect(subscriber, GOODBYES.includes(reason) ? "leave" : "timeout");
        outlet.release();
      });
    },

    // A player's state says which party and match channels they are in, so it also brings their own membership events.
    stateChanged(connection, previous) {
      const { playerId, state } = connection;
      const subscriber = subscriberOf(connection);
      const [was, is] = [channelsIn(previous), channelsIn(state)];
      const [left, entered] = [was.filter((one) => !is.includes(one)), is.filter((one) => !was.includes(one))];
      for (const channel of left)
        subscriber.outlet.send(packet("membership", { channel, action: "removed", playerId }));
      for (const channel of entered)
        subscriber.outlet.send(packet("membership", { channel, action: "added", playerId }));
      if (left.length > 0 || (state.ban && !previous.ban)) subscriptions.reconsider(subscriber);
    },
  };
}
