import type { Actor } from "@/server/core/actor";
import { Refusal } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import type { Profile } from "@/server/features/play/players/players";
import type { QueueCatalog } from "@/server/features/queues/catalog";

type Deps = Pick<Foundation, "database" | "catalog" | "players">;

export interface OwnProfile extends Omit<Profile, "blocked" | "online"> {
  blocked: { id: string; name: string }[];
}

/** A profile can hold what a game keeps from its players, such as a toxicity score. Only their own choices are shown. */
function isPlayersOwn(catalog: QueueCatalog, name: string): boolean {
  const sources = catalog
    .all()
    .flatMap(({ config }) => (Object.hasOwn(config.attributes, name) ? config.attributes[name]!.source : []));
  return sources.length > 0 && sources.every((source) => source === "player");
}

export async function ownProfile({ database, catalog, players }: Deps, player: Actor): Promise<OwnProfile> {
  const { id, name, kind, ratings, createdAt, state, ...profile } = await players.get(player.id, player);
  const attributes = Object.entries(profile.attributes).filter(([key]) => isPlayersOwn(catalog, key));
  const blocked = await database.prisma.player.findMany({
    where: { id: { in: profile.blocked } },
    select: { id: true, name: true },
    orderBy: { name: "asc" },
  });
  return { id, name, kind, attributes: Object.fromEntries(attributes), ratings, blocked, createdAt, state };
}

export async function rename(deps: Deps, player: Actor, name: string): Promise<OwnProfile> {
  const { kind, state } = await deps.players.get(player.id, player);
  if (kind === "game") throw new Refusal("forbidden", "Your name comes from your game, and is changed there.");
  // A name is a way to say something to others.
  if (state.mute || state.ban) throw new Refusal("forbidden", "You cannot change your name while muted or banned.");
  await deps.players.save(player, player.id, { name });
  return ownProfile(deps, player);
}

export async function setBlocked(deps: Deps, player: Actor, otherId: string, blocked: boolean): Promise<OwnProfile> {
  if (blocked) await deps.players.requireExisting(otherId);
  await deps.players.setBlocked(player.id, otherId, blocked);
  return ownProfile(deps, player);
}
