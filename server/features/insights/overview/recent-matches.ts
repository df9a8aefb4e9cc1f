import type { MatchQuality } from "@/server/core/matching/types";
import type { Database } from "@/server/platform/database";

const SHOWN = 8;

export interface RecentMatch {
  id: string;
  queue: string;
  status: string;
  /** The players' names, team by team. */
  teams: string[][];
  ratingGap: number;
  waitSeconds: number;
  createdAt: string;
}

export async function recentMatches({ prisma }: Database): Promise<RecentMatch[]> {
  const matches = await prisma.match.findMany({
    orderBy: { createdAt: "desc" },
    take: SHOWN,
    include: { seats: { select: { name: true, team: true }, orderBy: { name: "asc" } } },
  });
  return matches.map(({ id, queueId, status, teamNames, seats, quality, createdAt }) => {
    const { ratingGap, meanWaitSeconds } = quality as unknown as MatchQuality;
    const teams = teamNames.map((_, index) => seats.filter(({ team }) => team === index).map(({ name }) => name));
    return {
      id,
      queue: queueId,
      status,
      teams,
      ratingGap,
      waitSeconds: meanWaitSeconds,
      createdAt: createdAt.toISOString(),
    };
  });
}
