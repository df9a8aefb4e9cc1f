import type { Occupant } from "@/client/channel-protocol";
import { LIMITS } from "@/client/limits";
import type { Json } from "@/client/values";
import type { Actor } from "@/server/core/actor";
import type { AttendanceChange, Departure } from "@/server/core/channels/presence";
import { checkSize } from "@/server/core/channels/sizes";
import { type Page, pageFrom, type PageRequest } from "@/server/core/page";
import { Refusal } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import { Batcher } from "@/server/platform/batcher";
import type { Throttle } from "@/server/platform/rate-limits";
import { type Access, refuseMutedText } from "./access/access";
import type { Journal } from "./journal";
import { hidesPlayers, withholds } from "./own-channels";
import { type Place, placeKey, writeAttendance } from "./presence-rows";

/** Published after dead nodes' occupants were removed. It lists the live nodes; any other must write its own again. */
const OCCUPANTS_DROPPED = "channels.occupantsDropped";
const BATCH_SIZE = 500;

type Update = Place & Omit<AttendanceChange, "add">;

type Deps = Pick<Foundation, "database" | "cluster" | "createThrottle"> & { journal: Journal; access: Access };

/**
 * Who is in which channel. This node knows its own subscriptions, and keeps the rows true to them.
 *
 * An update names a player and a channel; whether they are in it is looked up as the row is written. So an update can
 * be repeated, and after any failure the node updates all its rows again.
 */
export class Presence {
  /** The subscriptions on this node that keep a player in a channel. */
  private readonly local = new Map<string, Place & { name: string; holders: Set<object> }>();
  private readonly batcher = new Batcher<Update, void>({ capacity: BATCH_SIZE }, (updates) => this.write(updates));
  private readonly throttle: Throttle;
  private rowsMayBeWrong = false;
  private knownNodes = "";

  constructor(private readonly deps: Deps) {
    const { cluster } = deps;
    this.throttle = deps.createThrottle({
      of: "state changes",
      most: LIMITS.signalsPerPlayerPer10Seconds,
      perSeconds: 10,
    });
    cluster.onResync(() => (this.rowsMayBeWrong = true));
    cluster.subscribe<string[]>(OCCUPANTS_DROPPED, (kept) => (this.rowsMayBeWrong ||= !kept.includes(cluster.nodeId)));
  }

  /** Like `depart`, this never rejects: what cannot be written now is left to `repair`. */
  attend(channel: string, { id: playerId, name }: { id: string; name: string }, holder: object): Promise<void> {
    const key = placeKey({ channel, playerId });
    const place = this.local.get(key) ?? { channel, playerId, name, holders: new Set() };
    this.local.set(key, place);
    place.holders.add(holder);
    return this.update({ channel, playerId });
  }

  async depart(channel: string, playerId: string, holder: object, departure: Departure): Promise<void> {
    const key = placeKey({ channel, playerId });
    const holders = this.local.get(key)?.holders;
    if (!holders?.delete(holder) || holders.size > 0) return;
    this.local.delete(key);
    await this.update({ channel, playerId, departure });
  }

  async setState(player: Actor, channel: string, value: unknown): Promise<void> {
    const [place, state] = [{ channel, playerId: player.id }, JSON.stringify(value)];
    checkSize("state", LIMITS.presenceStateBytes, state);
    await this.throttle(player.id);
    refuseMutedText(await this.deps.access.require(player, { kind: "channel", name: channel }, "read"), value);
    if (!this.local.has(placeKey(place))) {
      throw new Refusal("conflict", `Subscribe to "${channel}" by its name before you set a state in it.`);
    }
    await this.batcher.add({ ...place, state });
  }

  clearState(channel: string, playerId: string): Promise<void> {
    return this.update({ channel, playerId, state: "null" });
  }

  async here(
    actor: Actor,
    request: PageRequest & { channel: string },
  ): Promise<Page<Occupant> & { occupancy: number }> {
    const { channel, cursor, limit } = request;
    const { access, database } = this.deps;
    const verdict = await access.require(actor, { kind: "channel", name: channel }, "read");
    const onlySelf = actor.kind === "player" && hidesPlayers(channel) ? { equals: actor.id } : {};
    const [occupancy, rows] = await Promise.all([
      database.prisma.occupant.count({ where: { channel } }),
      database.prisma.occupant.findMany({
        where: { channel, playerId: { gt: cursor ?? "", ...onlySelf } },
        orderBy: { playerId: "asc" },
        take: limit + 1,
      }),
    ]);
    const occupants = rows.map(({ playerId, name, state }) => ({
      playerId,
      name,
      state: withholds(verdict?.blocked, channel, playerId) ? null : (JSON.parse(state) as Json),
    }));
    return { ...pageFrom(occupants, limit, ({ playerId }) => playerId), occupancy };
  }

  /** After an outage, makes the rows agree with this node's subscriptions again. */
  async repair(): Promise<void> {
    if (!this.rowsMayBeWrong) return;
    const { database, cluster } = this.deps;
    const where = { nodeIds: { has: cluster.nodeId } };
    const recorded = await database.prisma.occupant.findMany({ where, select: { channel: true, playerId: true } });
    this.rowsMayBeWrong = false;
    const places = [...recorded.filter((place) => !this.local.has(placeKey(place))), ...this.local.values()];
    await inChunks(places, ({ channel, playerId }) => this.update({ channel, playerId, departure: "timeout" }));
  }

  /** Times out whoever was on a node that has gone. Unless `thorough`, it looks only when the nodes have changed. */
  async forgetDeadNodes({ thorough }: { thorough: boolean }): Promise<void> {
    const { database, cluster } = this.deps;
    const live = (await cluster.liveNodeIds()).sort();
    if (!thorough && live.join() === this.knownNodes) return;
    const { rows } = await database.pool.query<Place & { nodeIds: string[] }>(
      `SELECT channel, "playerId", "nodeIds" FROM occupants WHERE NOT "nodeIds" <@ $1`,
      [live],
    );
    await inChunks(rows, ({ nodeIds, ...place }) =>
      this.batcher.add({ ...place, remove: nodeIds.filter((id) => !live.includes(id)), departure: "timeout" }),
    );
    if (rows.length > 0) cluster.publish(OCCUPANTS_DROPPED, live);
    this.knownNodes = live.join();
  }

  drain(): Promise<void> {
    return this.batcher.drain();
  }

  private update(update: Update): Promise<void> {
    return this.batcher.add(update).catch(() => void (this.rowsMayBeWrong = true));
  }

  private async write(updates: Update[]): Promise<void[]> {
    const { journal, cluster } = this.deps;
    const changes = updates.map(({ remove = [], ...update }) => {
      const here = this.local.get(placeKey(update));
      return here
        ? { ...update, remove, add: cluster.nodeId, name: here.name }
        : { ...update, remove: [...remove, cluster.nodeId] };
    });
    await journal.change((writing) => writeAttendance(writing, changes));
    return [];
  }
}

async function inChunks<Item>(items: readonly Item[], run: (item: Item) => Promise<void>): Promise<void> {
  for (let start = 0; start < items.length; start += BATCH_SIZE) {
    await Promise.all(items.slice(start, start + BATCH_SIZE).map(run));
  }
}
