import { LIMITS } from "@/client/limits";
import type { Actor } from "@/server/core/actor";
import { type Page, pageFrom, type PageRequest } from "@/server/core/page";
import { Refusal } from "@/server/core/refusal";
import type { Database } from "@/server/platform/database";
import type { Access } from "./access/access";
import type { Journal } from "./journal";

export interface Group {
  id: string;
  channels: string[];
}

export interface GroupChange {
  id: string;
  add?: string[];
  /** "others" removes whatever is not in `add`. */
  remove?: string[] | "others";
  note?: string;
}

const LIST = `
  SELECT "groupId" AS id, array_agg(channel ORDER BY channel) AS channels FROM group_channels
  WHERE "groupId" > $1 AND strpos(lower("groupId"), lower($2)) > 0 GROUP BY "groupId" ORDER BY "groupId" LIMIT $3`;

/** Named lists of channels. A group exists for as long as it has one. */
export class Groups {
  constructor(private readonly deps: { database: Database; journal: Journal; access: Access }) {}

  async list({ search = "", cursor, limit }: PageRequest & { search?: string }): Promise<Page<Group>> {
    const { rows } = await this.deps.database.pool.query<Group>(LIST, [cursor ?? "", search, limit + 1]);
    return pageFrom(rows, limit, ({ id }) => id);
  }

  async get(actor: Actor, id: string): Promise<Group> {
    await this.deps.access.require(actor, { kind: "group", name: id }, "read", "manage");
    return { id, channels: (await this.channelsIn([id])).get(id) ?? [] };
  }

  async channelsIn(ids: string[]): Promise<Map<string, string[]>> {
    const { rows } = await this.deps.database.pool.query<Group>(
      `SELECT "groupId" AS id, array_agg(channel ORDER BY channel) AS channels FROM group_channels
       WHERE "groupId" = ANY($1) GROUP BY "groupId"`,
      [ids],
    );
    return new Map(rows.map(({ id, channels }) => [id, channels]));
  }

  async change(actor: Actor, { id, add = [], remove = [], note }: GroupChange): Promise<Group> {
    const { access, journal } = this.deps;
    await access.require(actor, { kind: "group", name: id }, "manage");
    // Whoever reads the group reads its channels, so adding one needs the same right as adding a member to it.
    await Promise.all(add.map((name) => access.require(actor, { kind: "channel", name }, "manage")));
    const { result } = await journal.change(async ({ transaction, tell, audit }) => {
      const rows = await transaction.groupChannel.findMany({ where: { groupId: id } });
      const before = new Set(rows.map(({ channel }) => channel));
      const after = new Set(
        remove === "others" ? add : [...[...before].filter((one) => !remove.includes(one)), ...add],
      );
      if (after.size > LIMITS.channelsPerGroup) {
        throw new Refusal("too_large", `channels: a group holds at most ${LIMITS.channelsPerGroup} channels.`);
      }
      const added = [...after].filter((channel) => !before.has(channel));
      const removed = [...before].filter((channel) => !after.has(channel));
      if (added.length + removed.length > 0) {
        await transaction.groupChannel.deleteMany({ where: { groupId: id, channel: { in: removed } } });
        await transaction.groupChannel.createMany({ data: added.map((channel) => ({ groupId: id, channel })) });
        tell({ kind: "group", group: id, added, removed });
        const action = after.size > 0 ? "group.save" : "group.delete";
        const target = { kind: "group", id };
        await audit(actor, {
          action,
          target,
          before: { channels: [...before] },
          after: { channels: [...after] },
          note,
        });
      }
      return { id, channels: [...after].sort() };
    });
    return result;
  }
}
