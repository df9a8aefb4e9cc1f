import { type ChannelCommandName, channelCommandSchemas as schemas } from "@/client/channel-protocol";
import type { PlayerState } from "@/client/protocol";
import type { Actor } from "@/server/core/actor";
import type { Channels } from "@/server/features/channels";
import { packet } from "@/server/features/channels/subscriber";
import { type Command, command, type Connection } from "./commands";

const ANY_JSON = ["message", "meta"];

const actorOf = ({ playerId, state }: Connection): Actor => ({ kind: "player", id: playerId, name: state.player.name });

const channelsIn = ({ party, match }: PlayerState): string[] =>
  [party?.channel, match?.channel].filter((channel) => channel !== undefined);

export function channelCommands(channels: Channels): Record<ChannelCommandName, Command> {
  const { subscriptions, messages, presence, history, memberships } = channels;
  return {
    "channel:subscribe": command(schemas["channel:subscribe"], async (connection, input) => ({
      timetoken: await subscriptions.subscribe(connection.subscriber, connection.state.player.name, input),
    })),
    "channel:unsubscribe": command(schemas["channel:unsubscribe"], ({ subscriber }, input) =>
      subscriptions.unsubscribe(subscriber, input),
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
        subscriptions.inTurn(from.subscriber, () => presence.setState(actorOf(from), channel, state)),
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

/** A player's state names their party and match channels, so their own membership events are derived from it. */
export function followOwnChannels({ subscriptions }: Channels, connection: Connection, previous: PlayerState): void {
  const { playerId, state, outlet, subscriber } = connection;
  const [was, is] = [channelsIn(previous), channelsIn(state)];
  const [left, entered] = [was.filter((one) => !is.includes(one)), is.filter((one) => !was.includes(one))];
  for (const channel of left) outlet.send(packet("membership", { channel, action: "removed", playerId }));
  for (const channel of entered) outlet.send(packet("membership", { channel, action: "added", playerId }));
  if (left.length > 0 || (state.ban && !previous.ban)) subscriptions.reconsider(subscriber);
  if (state.mute && !previous.mute) subscriptions.silence(subscriber);
}
