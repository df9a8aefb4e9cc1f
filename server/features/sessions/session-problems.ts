import type { Sql } from "@/server/platform/database";
import { type Problem, PROBLEM_SHOWN_MS } from "@/server/platform/problem";
import type { ProblemKind } from "./session-rows";

const LATEST = `
  SELECT DISTINCT ON ("queueId", "problemKind") "queueId", "matchId", "problemKind", problem, "problemAt",
    count(*) OVER (PARTITION BY "queueId", "problemKind")::int AS count
  FROM game_sessions WHERE "problemAt" > $1
  ORDER BY "queueId", "problemKind", "problemAt" DESC`;

interface Latest {
  queueId: string;
  matchId: string;
  problemKind: ProblemKind;
  problem: string;
  problemAt: Date;
  count: number;
}

const HEADLINES: Record<ProblemKind, (matches: string) => string> = {
  allocation_failed: (matches) => `No session could be created for ${matches}`,
  session_not_started: (matches) => `The session could not be started for ${matches}`,
  session_not_destroyed: (matches) => `The session could not be destroyed for ${matches}`,
  session_unaccounted: (matches) => `A session may be left over from ${matches}`,
};

/** One problem for each queue and kind, with its latest cause. */
export async function sessionProblems(sql: Sql, now: Date): Promise<Problem[]> {
  const { rows } = await sql.query<Latest>(LATEST, [new Date(now.getTime() - PROBLEM_SHOWN_MS)]);
  return rows.map(({ queueId, matchId, problemKind, problem, problemAt, count }) => ({
    kind: problemKind,
    message: `${HEADLINES[problemKind](`${count} ${count === 1 ? "match" : "matches"} in ${queueId}`)}. ${problem}`,
    at: problemAt.toISOString(),
    href: `/admin/matches/${matchId}`,
    queue: queueId,
  }));
}
