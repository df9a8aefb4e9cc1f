import { LIMITS } from "@/client/limits";
import type { Actor } from "@/server/core/actor";
import { wildcardOf } from "@/server/core/channels/names";
import type { Channels } from "@/server/features/channels";
import type { TakenMessage } from "@/server/features/channels/messages";
import type { Foundation } from "@/server/features/play/foundation";
import type { EventMapping } from "@/server/platform/generated/client";
import { edit, type EditDeps, refuseIfFull } from "./editing";
import type { Events } from "./events";

const CHANGED = "mappings.changed";

/** Turns the published and fired messages of chosen channels into events. */
export class Mappings {
  private cached: EventMapping[] = [];

  constructor(private readonly deps: EditDeps & Pick<Foundation, "cluster"> & { events: Events; channels: Channels }) {
    deps.cluster.subscribe(CHANGED, () => this.reload());
    deps.cluster.onResync(() => this.reload());
    deps.channels.onMessage((message) => this.take(message));
  }

  list(): Promise<EventMapping[]> {
    return this.deps.database.prisma.eventMapping.findMany({ orderBy: { id: "asc" } });
  }

  async reload(): Promise<void> {
    this.cached = await this.list();
  }

  async save(actor: Actor, mapping: EventMapping): Promise<void> {
    const where = { id: mapping.id };
    await edit(this.deps, { actor, kind: "mapping", ...where }, async ({ eventMapping }) => {
      const before = await eventMapping.findUnique({ where });
      if (!before) refuseIfFull("mapping", await eventMapping.count(), LIMITS.eventMappings);
      return { before, after: await eventMapping.upsert({ where, create: mapping, update: mapping }) };
    });
    await this.announce();
  }

  async delete(actor: Actor, id: string): Promise<void> {
    await edit(this.deps, { actor, kind: "mapping", id }, async ({ eventMapping }) => {
      const before = await eventMapping.findUnique({ where: { id } });
      await eventMapping.deleteMany({ where: { id } });
      return { before, after: null };
    });
    await this.announce();
  }

  private async announce(): Promise<void> {
    await this.reload();
    this.deps.cluster.publish(CHANGED, null);
  }

  /** The event's data is the message, as `{ value }` if it is not an object. */
  private take({ channel, type, message, fromPlayer }: TakenMessage): Promise<void> | undefined {
    const fitting = this.cached.filter(
      (mapping) => [channel, wildcardOf(channel)].includes(mapping.channel) && (mapping.messageType ?? type) === type,
    );
    if (fitting.length === 0 || Buffer.byteLength(JSON.stringify(message)) > LIMITS.eventBytes) return;
    const data =
      typeof message === "object" && message !== null && !Array.isArray(message) ? message : { value: message };
    const types = new Set(fitting.map(({ event }) => event));
    return this.deps.events.record(Array.from(types, (event) => ({ type: event, data, fromPlayer })));
  }
}
