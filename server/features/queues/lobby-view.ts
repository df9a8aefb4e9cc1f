import type { AttributeDeclaration } from "@/server/core/attributes-schema";
import { layoutOf, type TeamShape } from "@/server/core/matching/layout";
import type { QueueConfig } from "@/server/core/queue-config";
import { everyStage, needsOf } from "@/server/core/rules";
import type { Platform } from "@/server/platform/platform";
import type { Queue, QueueCatalog } from "./catalog";

/** What anybody may know of a queue: nothing of its rules, its `profile` attributes or its allocator. */
export interface LobbyQueue {
  id: string;
  name: string;
  description: string | null;
  teams: TeamShape[];
  /** Those that a player sets. */
  attributes: ({ name: string } & Omit<AttributeDeclaration, "source">)[];
  /** Players, not tickets. */
  waiting: number;
  paused: boolean;
  rated: boolean;
  /** What becomes of a search with a private code. */
  privateMatches: QueueConfig["privateMatches"];
  /** Whether guests may search. */
  guests: boolean;
  /** A ticket should carry `latencies`. */
  needsPings: boolean;
}

export interface LobbyView {
  queues: LobbyQueue[];
  regions: { id: string; name: string; probeUrl: string | null }[];
  guestPlay: boolean;
  /** Bots fill every match. */
  demo: boolean;
}

export async function readLobby({
  database,
  catalog,
}: Pick<Platform, "database"> & { catalog: QueueCatalog }): Promise<Pick<LobbyView, "queues" | "regions">> {
  const [regions, { rows }] = await Promise.all([
    database.prisma.region.findMany({ select: { id: true, name: true, probeUrl: true }, orderBy: { id: "asc" } }),
    database.pool.query<{ queueId: string; waiting: number }>(
      `SELECT "queueId", sum(jsonb_array_length(players))::int AS waiting FROM tickets WHERE status = 'waiting' GROUP BY 1`,
    ),
  ]);
  const waiting = new Map(rows.map((row) => [row.queueId, row.waiting]));
  const open = catalog.all().filter(({ status }) => status === "open");
  return { queues: open.map((queue) => lobbyQueue(queue, waiting.get(queue.id) ?? 0)), regions };
}

function lobbyQueue({ id, config }: Queue, waiting: number): LobbyQueue {
  return {
    id,
    name: config.name ?? id,
    description: config.description ?? null,
    teams: [...layoutOf(config).teams],
    attributes: Object.entries(config.attributes).flatMap(([name, { source, ...declared }]) =>
      source === "player" ? { name, ...declared } : [],
    ),
    waiting,
    paused: config.paused,
    rated: config.rating.system !== "none",
    privateMatches: config.privateMatches,
    guests: config.guests,
    needsPings: everyStage(config.rules).some((rule) => rule.enabled && "pingMs" in needsOf(rule)),
  };
}
