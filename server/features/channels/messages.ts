import type { JsonObject } from "@/client/channel-protocol";
import { LIMITS } from "@/client/limits";
import type { Json } from "@/client/values";
import type { Actor } from "@/server/core/actor";
import { checkSize } from "@/server/core/channels/sizes";
import { type Timetoken, toTimetoken } from "@/server/core/channels/timetoken";
import { notFound } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import { logFailure } from "@/server/platform/database";
import type { Throttle } from "@/server/platform/rate-limits";
import type { Access } from "./access/access";
import { type MessageFields, SERVER } from "./entries";
import type { Journal, MessageDraft, Receipt } from "./journal";
import { ownerOf } from "./own-channels";

/** How long a message is kept unless it says otherwise, and the longest in a party's or match's channel. */
export const RETENTION_HOURS = 30 * 24;
const HOUR_MS = 3_600_000;

export interface Outgoing {
  channel: string;
  message: unknown;
  meta?: JsonObject | null;
  type?: string | null;
}

export interface Publication extends Outgoing {
  store?: boolean;
  ttlHours?: number;
  id?: string;
}

/** A published or fired message, as the server's own handlers get it. */
export interface TakenMessage {
  channel: string;
  message: Json;
  meta: JsonObject | null;
  type: string | null;
  /** The player's id, also in a pre-lobby; null from the server. */
  publisher: string | null;
  fromPlayer: boolean;
  fired: boolean;
}

export type MessageHandler = (message: TakenMessage) => unknown;

type Deps = Pick<Foundation, "clock" | "log" | "createThrottle"> & { journal: Journal; access: Access };

function fieldsOf(actor: Actor, { channel, message, meta, type }: Outgoing): MessageFields {
  const fields = {
    channel,
    publisher: actor.kind === "player" ? actor.id : SERVER,
    publisherName: actor.kind === "player" ? actor.name : null,
    type: type ?? null,
    message: JSON.stringify(message ?? null),
    meta: meta ? JSON.stringify(meta) : null,
  };
  checkSize(
    "message, with meta and the channel's name",
    LIMITS.messageBytes,
    channel,
    fields.message,
    fields.meta ?? "",
  );
  return fields;
}

/** Takes messages in. Anyone but a player may write to any channel, and does so as the server. */
export class Messages {
  private readonly handlers: MessageHandler[] = [];
  private readonly throttles: Record<"messages" | "signals", Throttle>;

  constructor(private readonly deps: Deps) {
    this.throttles = {
      messages: deps.createThrottle({ of: "messages", most: LIMITS.messagesPerPlayerPer10Seconds, perSeconds: 10 }),
      signals: deps.createThrottle({ of: "signals", most: LIMITS.signalsPerPlayerPer10Seconds, perSeconds: 10 }),
    };
  }

  /** The handler is called once for each published or fired message, on the node that took it. */
  onMessage(handler: MessageHandler): void {
    this.handlers.push(handler);
  }

  async publish(actor: Actor, publication: Publication): Promise<{ timetoken: Timetoken }> {
    const stored =
      publication.store === false ? null : { id: publication.id ?? null, expiresAt: this.expiry(publication) };
    const draft: MessageDraft = { ...fieldsOf(actor, publication), kind: "message", stored };
    await this.admit(actor, draft, "messages");
    const { timetoken, repeated } = await this.write(actor, draft);
    if (!repeated) this.hand(actor, publication, { fired: false });
    return { timetoken };
  }

  async signal(actor: Actor, signal: Outgoing): Promise<{ timetoken: Timetoken }> {
    const fields = fieldsOf(actor, signal);
    checkSize("message", LIMITS.signalBytes, fields.message, fields.meta ?? "");
    await this.admit(actor, fields, "signals");
    const { timetoken } = await this.write(actor, { ...fields, kind: "signal", stored: null });
    return { timetoken };
  }

  /** A muted player may fire, since no other player hears it. */
  async fire(actor: Actor, outgoing: Outgoing): Promise<void> {
    const { channel } = fieldsOf(actor, outgoing);
    if (actor.kind === "player") await this.throttles.messages(actor.id);
    await this.deps.access.require(actor, { kind: "channel", name: channel }, "write");
    this.hand(actor, outgoing, { fired: true });
  }

  async delete(actor: Actor, target: { channel: string; timetoken: string; note?: string }): Promise<void> {
    const [{ channel, note }, timetoken] = [target, toTimetoken(target.timetoken)];
    await this.deps.access.require(actor, { kind: "channel", name: channel }, "delete");
    await this.deps.journal.change(async ({ transaction, tell, audit }) => {
      const where = { channel, timetoken: BigInt(timetoken) };
      const row = await transaction.message.findUnique({ where });
      if (!row) throw notFound("message", timetoken);
      await transaction.message.delete({ where });
      tell({ kind: "message:deleted", event: { channel, timetoken } });
      const before = { timetoken, publisher: row.publisher || null, message: row.message };
      await audit(actor, { action: "message.delete", target: { kind: "channel", id: channel }, before, note });
    });
  }

  /** Also gives the message the name under which its party or match shows the player. */
  private async admit(actor: Actor, fields: MessageFields, throttle: "messages" | "signals"): Promise<void> {
    if (actor.kind !== "player") return;
    await this.throttles[throttle](actor.id);
    const { shownName } = await this.deps.access.requireVoice(actor.id, fields.channel);
    if (shownName) fields.publisherName = shownName;
  }

  /** What staff send is audited, so it cannot share a batch. */
  private async write(actor: Actor, draft: MessageDraft): Promise<Receipt> {
    if (actor.kind !== "staff") return this.deps.journal.add(draft);
    const { receipts } = await this.deps.journal.change(async ({ tell, audit }) => {
      tell(draft);
      const target = { kind: "channel", id: draft.channel };
      await audit(actor, { action: `${draft.kind}.publish`, target, after: { message: draft.message } });
    });
    return receipts[0] as Receipt;
  }

  private expiry({ channel, ttlHours = RETENTION_HOURS }: Publication): Date | null {
    const hours = Math.min(ttlHours || Infinity, ownerOf(channel) ? RETENTION_HOURS : Infinity);
    return hours === Infinity ? null : new Date(this.deps.clock.now().getTime() + Math.ceil(hours * HOUR_MS));
  }

  private hand(actor: Actor, { channel, message, meta, type }: Outgoing, { fired }: { fired: boolean }): void {
    const fromPlayer = actor.kind === "player";
    const publisher = fromPlayer ? actor.id : null;
    const taken = {
      channel,
      message: message as Json,
      meta: meta ?? null,
      type: type ?? null,
      publisher,
      fromPlayer,
      fired,
    };
    for (const handler of this.handlers) {
      new Promise((resolve) => resolve(handler(taken))).catch((error: unknown) =>
        logFailure(this.deps.log, error, "A message handler"),
      );
    }
  }
}
