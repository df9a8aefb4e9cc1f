import type { ChannelCommandAnswer, ChannelCommandInput, ChannelCommandName } from "./channel-protocol";
import type { Link } from "./link";
import type { SendOptions, PendingCommands } from "./pending-commands";
import { type Subscription, type SubscriptionOptions, Subscriptions } from "./subscriptions";
import type { Json } from "./values";

type Options<Name extends ChannelCommandName> = Omit<ChannelCommandInput<Name>, "channel" | "message">;
type Answer<Name extends ChannelCommandName> = Promise<ChannelCommandAnswer<Name>>;

/** `crypto.randomUUID` is missing on pages served over plain HTTP. */
function newMessageId(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(4)), (part) => part.toString(36)).join("-");
}

export class Channels {
  private readonly subscriptions: Subscriptions;

  constructor(
    link: Link,
    private readonly pending: PendingCommands,
  ) {
    this.subscriptions = new Subscriptions(link, pending);
  }

  /** Lasts across reconnections. A name can be in one subscription of a client at a time. */
  subscribe(options: SubscriptionOptions): Subscription {
    return this.subscriptions.add(options);
  }

  /** Stored once however often it has to be sent. One client's messages to a channel keep their order. */
  publish(channel: string, message: Json, options: Options<"channel:publish"> = {}): Answer<"channel:publish"> {
    const input = { ...options, channel, message, id: options.id ?? newMessageId() };
    return this.send("channel:publish", input, { sequence: `channel ${channel}` });
  }

  /** Never stored and never retried. */
  signal(channel: string, message: Json, options: Options<"channel:signal"> = {}): Answer<"channel:signal"> {
    return this.send("channel:signal", { ...options, channel, message }, { once: true });
  }

  /** Reaches the server's own handlers only, and is never retried. */
  async fire(channel: string, message: Json, options: Options<"channel:fire"> = {}): Promise<void> {
    await this.send("channel:fire", { ...options, channel, message }, { once: true });
  }

  /** The state ends with the connection, so set it in `onSubscribed`. */
  async setState(channel: string, state: Json): Promise<void> {
    await this.send("channel:state", { channel, state }, { sequence: "subscriptions" });
  }

  history(channel: string, options: Options<"channel:history"> = {}): Answer<"channel:history"> {
    return this.send("channel:history", { ...options, channel });
  }

  here(channel: string, options: Options<"channel:here"> = {}): Answer<"channel:here"> {
    return this.send("channel:here", { ...options, channel });
  }

  members(channel: string, options: Options<"channel:members"> = {}): Answer<"channel:members"> {
    return this.send("channel:members", { ...options, channel });
  }

  async join(channel: string, options: Options<"channel:join"> = {}): Promise<void> {
    await this.send("channel:join", { ...options, channel }, { sequence: `channel ${channel}` });
  }

  async leave(channel: string): Promise<void> {
    await this.send("channel:leave", { channel }, { sequence: `channel ${channel}` });
  }

  private send<Name extends ChannelCommandName>(
    name: Name,
    input: ChannelCommandInput<Name>,
    how?: SendOptions,
  ): Answer<Name> {
    return this.pending.send(name, () => input, how);
  }
}
