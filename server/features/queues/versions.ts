import { type Page, pageFrom, type PageRequest } from "@/server/core/page";
import type { QueueConfigInput } from "@/server/core/queue-config";
import { invalid, notFound, Refusal } from "@/server/core/refusal";
import type { Database } from "@/server/platform/database";
import type { QueueVersion } from "@/server/platform/generated/client";

export interface VersionView {
  queue: string;
  version: number;
  config: QueueConfigInput;
  author: { kind: string; name: string };
  note: string | null;
  createdAt: string;
}

function viewOf({ queueId, version, config, authorKind, authorName, note, createdAt }: QueueVersion): VersionView {
  const author = { kind: authorKind, name: authorName };
  return {
    queue: queueId,
    version,
    config: config as QueueConfigInput,
    author,
    note: note || null,
    createdAt: createdAt.toISOString(),
  };
}

/** Newest first. */
export async function listVersions(
  { prisma }: Database,
  queueId: string,
  { cursor, limit }: PageRequest,
): Promise<Page<VersionView>> {
  if (cursor && !/^\d{1,9}$/.test(cursor))
    throw invalid([{ path: ["cursor"], message: "must be the nextCursor of an earlier page" }]);
  if ((await prisma.queue.count({ where: { id: queueId } })) === 0) throw notFound("queue", queueId);
  const rows = await prisma.queueVersion.findMany({
    where: { queueId, version: { lt: cursor ? Number(cursor) : undefined } },
    orderBy: { version: "desc" },
    take: limit + 1,
  });
  return pageFrom(rows.map(viewOf), limit, ({ version }) => String(version));
}

export async function getVersion({ prisma }: Database, queueId: string, version: number): Promise<VersionView> {
  const row = await prisma.queueVersion.findUnique({ where: { queueId_version: { queueId, version } } });
  if (!row) throw new Refusal("not_found", `There is no version ${version} of a queue "${queueId}".`);
  return viewOf(row);
}
