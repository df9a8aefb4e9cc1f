import { overrunProblems } from "@/server/features/matcher/overruns";
import type { Foundation } from "@/server/features/play/foundation";
import type { Queue } from "@/server/features/queues/catalog";
import type { Sql } from "@/server/platform/database";
import type { Problem } from "@/server/platform/problem";

const MOST_COUNTED = 100;

const DISPUTES = `
  SELECT count(*)::int AS count, max("endedAt") AS at
  FROM (SELECT "endedAt" FROM matches WHERE status = 'disputed' ORDER BY "createdAt" DESC LIMIT ${MOST_COUNTED}) latest`;

interface Source {
  problems(): Promise<Problem[]>;
}

/** Everything that somebody should look at, newest first. */
export async function findProblems(
  { database, clock, catalog, cluster }: Pick<Foundation, "database" | "clock" | "catalog" | "cluster">,
  sources: Source[],
): Promise<Problem[]> {
  const found = await Promise.all([...sources.map((source) => source.problems()), disputes(database.pool)]);
  const held = catalog
    .all()
    .flatMap((queue) => [
      ...backoff(queue, clock.now()),
      ...overrunProblems(queue, clock.now()),
      ...unreadable(queue, clock.now()),
    ]);
  return [...cluster.health.problems(clock.now()), ...held, ...found.flat()].sort((a, b) => b.at.localeCompare(a.at));
}

function backoff({ id, config, backoffUntil }: Queue, now: Date): Problem[] {
  if (!backoffUntil || backoffUntil <= now) return [];
  const seconds = Math.ceil((backoffUntil.getTime() - now.getTime()) / 1000);
  const message = `${config.name ?? id} forms no matches for ${seconds} s, because a session could not be created.`;
  return [
    {
      kind: "queue_backing_off",
      message,
      at: now.toISOString(),
      href: `/admin/queues/${encodeURIComponent(id)}`,
      queue: id,
    },
  ];
}

function unreadable({ id, config, status, fault }: Queue, now: Date): Problem[] {
  if (!fault || status === "archived") return [];
  const message = `${config.name ?? id} is paused until its rules are saved again, because they are not valid: ${fault}`;
  const href = `/admin/queues/${encodeURIComponent(id)}`;
  return [{ kind: "queue_unreadable", message, at: now.toISOString(), href, queue: id }];
}

async function disputes(sql: Sql): Promise<Problem[]> {
  const { count, at } = (await sql.query<{ count: number; at: Date | null }>(DISPUTES)).rows[0]!;
  if (!at) return [];
  const results =
    count === 1
      ? "1 disputed result waits"
      : `${count}${count === MOST_COUNTED ? " or more" : ""} disputed results wait`;
  return [
    {
      kind: "disputed",
      message: `${results} for a moderator.`,
      at: at.toISOString(),
      href: "/admin/matches?status=disputed",
    },
  ];
}
