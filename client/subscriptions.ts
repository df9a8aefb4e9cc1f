import type { ChannelCommandAnswer, ChannelCommandInput, ChannelMessage } from "./channel-protocol";
import { notify } from "./emitter";
import type { ErrorBody } from "./errors";
import type { ClientEvents, Link } from "./link";
import { MatchwrightError } from "./matchwright-error";
import type { PendingCommands } from "./pending-commands";

export type SubscriptionOptions = ChannelCommandInput<"channel:subscribe"> & {
  /** Each message once and in order, also across reconnections. */
  onMessage?: (message: ChannelMessage) => void;
  onSignal?: (signal: ChannelMessage) => void;
  /** Needs `presence: true`. */
  onPresence?: (event: ClientEvents["presence"]) => void;
  /** At the start and after each reconnection. Presence is not replayed, so this is the time to ask who is here. */
  onSubscribed?: () => void;
  /** Some messages expired before they could be caught up. */
  onGap?: (event: ClientEvents["history:gap"]) => void;
  /** The server refused or ended one of the names. The others go on. */
  onLost?: (event: { subscription: string; error: ErrorBody }) => void;
};

export interface Subscription {
  /** Resolves once the server has accepted the subscription, and rejects if it refused. */
  readonly ready: Promise<void>;
  /** Where the stream stands. Store it and pass it as `cursor` to go on in a later run. */
  readonly cursor: string | null;
  unsubscribe(): void;
}

const KINDS = ["channels", "groups", "profiles"] as const;
type Kind = (typeof KINDS)[number];
type Target = { kind: Kind; name: string };

interface Stream {
  options: SubscriptionOptions;
  targets: Target[];
  cursor: string | null;
  /** The server has accepted it on the present connection. Anything earlier is left over from another stream. */
  live: boolean;
}

const SEQUENCE = "subscriptions";
const ignore = (): void => {};

function namesByKind(targets: readonly Target[]): Partial<Record<Kind, string[]>> {
  const names: Partial<Record<Kind, string[]>> = {};
  for (const { kind, name } of targets) (names[kind] ??= []).push(name);
  return names;
}

/** Hands each event to the subscription that asked for it, and renews them all, from their cursors, after a reconnection. */
export class Subscriptions {
  private readonly streams = new Set<Stream>();

  constructor(
    link: Link,
    private readonly pending: PendingCommands,
  ) {
    const { events } = link;
    events.on("message", (message) => this.deliver(message, "onMessage"));
    events.on("signal", (signal) => this.deliver(signal, "onSignal"));
    events.on("presence", (event) => notify(this.streamOf(event.subscription)?.options.onPresence, event));
    events.on("history:gap", (event) => notify(this.streamOf(event.subscription)?.options.onGap, event));
    events.on("access:lost", ({ subscription: name, kind, error }) => {
      const target: Target = { kind: `${kind}s`, name };
      const stream = this.holderOf(target);
      if (stream?.live) this.lose(stream, [target], error);
    });
    events.on("connection", ({ status }) => {
      if (status !== "reconnecting") return;
      for (const stream of this.streams) if (stream.live) void this.renew(stream);
    });
  }

  add(options: SubscriptionOptions): Subscription {
    const targets = KINDS.flatMap((kind) => [...new Set(options[kind])].map((name) => ({ kind, name })));
    // The server keeps one stream a name, so a second subscription would silently take the first one's messages.
    const taken = targets.find((target) => this.holderOf(target));
    if (taken) throw new MatchwrightError({ code: "conflict", message: `"${taken.name}" is subscribed to already.` });

    const stream: Stream = { options, targets, cursor: options.cursor ?? null, live: false };
    this.streams.add(stream);
    const ready = this.open(stream);
    ready.catch((error: ErrorBody) => this.lose(stream, stream.targets, error));
    return {
      ready,
      get cursor() {
        return stream.cursor;
      },
      unsubscribe: () => this.remove(stream),
    };
  }

  private async open(stream: Stream): Promise<void> {
    const { presence, filter, onSubscribed } = stream.options;
    const onStored = (answer: object): void => {
      stream.cursor ??= (answer as ChannelCommandAnswer<"channel:subscribe">).timetoken;
      stream.live = true;
      if (this.streams.has(stream)) notify(onSubscribed, undefined);
    };
    stream.live = false;
    const payload = (): object => ({ ...namesByKind(stream.targets), presence, filter, cursor: stream.cursor });
    await this.pending.send("channel:subscribe", payload, {
      sequence: SEQUENCE,
      about: stream,
      noTimeout: true,
      onStored,
    });
  }

  /** A call is refused as a whole, so after a refusal each name is tried alone, and those still allowed go on. */
  private async renew(stream: Stream): Promise<void> {
    try {
      await this.open(stream);
    } catch (error) {
      if (!this.streams.has(stream)) return;
      const before = stream.targets.length;
      if (before > 1) for (const target of stream.targets) await this.probe(stream, target);
      if (stream.targets.length === before) this.lose(stream, stream.targets, error as ErrorBody);
      else if (this.streams.has(stream)) await this.renew(stream);
    }
  }

  private async probe(stream: Stream, target: Target): Promise<void> {
    if (!this.streams.has(stream)) return;
    const how = { sequence: SEQUENCE, about: stream, noTimeout: true };
    await this.pending
      .send("channel:subscribe", () => namesByKind([target]), how)
      .catch((error: ErrorBody) => this.lose(stream, [target], error));
  }

  private remove(stream: Stream): void {
    if (!this.streams.delete(stream)) return;
    const how = { sequence: SEQUENCE, about: stream, noTimeout: true };
    this.pending.send("channel:unsubscribe", () => namesByKind(stream.targets), how).catch(ignore);
  }

  private lose(stream: Stream, lost: readonly Target[], error: ErrorBody): void {
    if (!this.streams.has(stream)) return;
    stream.targets = stream.targets.filter((target) => !lost.some((one) => isSame(one, target)));
    if (stream.targets.length === 0) this.streams.delete(stream);
    for (const { name } of lost) notify(stream.options.onLost, { subscription: name, error });
  }

  private deliver(message: ChannelMessage, handler: "onMessage" | "onSignal"): void {
    const stream = this.streamOf(message.subscription);
    if (!stream?.live) return;
    stream.cursor = message.timetoken;
    notify(stream.options[handler], message);
  }

  private streamOf(name: string): Stream | undefined {
    return this.holderOf({ kind: "channels", name });
  }

  private holderOf(target: Target): Stream | undefined {
    for (const stream of this.streams) if (stream.targets.some((own) => isSame(own, target))) return stream;
    return undefined;
  }
}

/** An event names its subscription without its kind, so a channel and a group of one name count as one. */
function isSame(a: Target, b: Target): boolean {
  return a.name === b.name && (a.kind === "profiles") === (b.kind === "profiles");
}
