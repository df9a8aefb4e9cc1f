import type { Attributes } from "@/client/values";
import type { Actor } from "@/server/core/actor";
import { notFound, Refusal } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import { erasePlayer } from "@/server/features/play/players/erase-steps";
import { type ProfilePatch, saveProfile } from "@/server/features/play/players/profile-steps";
import type { Workset } from "@/server/features/play/store/workset";
import { type Access, refuseMutedText } from "./access";

/** What one player may learn of another. It says nothing of where they are, which would give a pre-lobby away. */
export interface PublicProfile {
  id: string;
  name: string;
  attributes: Attributes;
}

type Patch = Pick<ProfilePatch, "name" | "attributes"> & { ratings?: unknown };

const present = ({ id, name, attributes }: PublicProfile): PublicProfile => ({ id, name, attributes });

function refuseTrustedFields(work: Workset, { attributes = {}, ratings }: Patch): void {
  if (ratings !== undefined || "rating" in attributes)
    throw new Refusal("forbidden", "ratings: a player cannot set a rating.");
  const configs = work.queues.all().map(({ config }) => config);
  const trusted = Object.keys(attributes).find((name) =>
    configs.some((one) => one.attributes[name]?.source === "profile"),
  );
  if (trusted) {
    throw new Refusal(
      "forbidden",
      `attributes.${trusted}: a queue takes it from the profile, so a player cannot set it.`,
    );
  }
}

/** What a player can do to profiles, by a grant. */
export class Profiles {
  constructor(private readonly deps: Pick<Foundation, "store" | "database"> & { access: Access }) {}

  async get(actor: Actor, id: string): Promise<PublicProfile> {
    await this.deps.access.require(actor, { kind: "profile", name: id }, "get");
    const select = { id: true, name: true, attributes: true };
    const player = await this.deps.database.prisma.player.findUnique({ where: { id }, select });
    if (!player) throw notFound("player", id);
    return player as PublicProfile;
  }

  async update(actor: Actor, id: string, patch: Patch): Promise<void> {
    const verdict = await this.deps.access.require(actor, { kind: "profile", name: id }, "update");
    refuseMutedText(verdict, patch.name);
    await this.deps.store.run({ players: [id] }, (work) => {
      const player = work.player(id);
      refuseTrustedFields(work, patch);
      const before = present(player);
      const after = present(saveProfile(work, id, { name: patch.name, attributes: patch.attributes }));
      if (id !== actor.id)
        work.audit(actor, { action: "player.update", target: { kind: "player", id }, before, after });
    });
  }

  async delete(actor: Actor, id: string): Promise<void> {
    await this.deps.access.require(actor, { kind: "profile", name: id }, "delete");
    await this.deps.store.run({ players: [id] }, (work) => {
      const alias = erasePlayer(work, id);
      if (id !== actor.id) work.audit(actor, { action: "player.erase", target: { kind: "player", id: alias } });
    });
  }
}
