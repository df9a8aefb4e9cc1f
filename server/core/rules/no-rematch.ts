import { z } from "zod";
import type { Pool } from "../matching/pool";
import { relateTickets } from "./relations";
import { commonFields, secondsSchema } from "./rule-schema";
import type { Check, Group, RuleType } from "./rule-type";

const limits = { seconds: secondsSchema };
const schema = z.strictObject({ ...commonFields("noRematch", limits), ...limits });

/**
 * No two opponents played each other within `seconds`. Each two tickets that have met at all cost 1. Two whose ready
 * check failed share no match for as long, because a teammate spoils a ready check just as an opponent does.
 */
export const noRematch: RuleType<typeof schema> = {
  schema,
  name: "No rematch",
  holds: "No two opponents played each other recently.",
  fields: [{ key: "seconds", label: "Not within", unit: "s" }],
  start: { seconds: 600 },
  blameRank: 1,
  needs: ({ seconds }) => ({ historySeconds: seconds }),
  relaxes: (before, after) => after.seconds < before.seconds,

  check(stages, pool) {
    const cutoffMs = stages.map(({ enabled, seconds }) =>
      enabled && seconds > 0 ? pool.nowMs - seconds * 1000 : Infinity,
    );
    const check = checkOpponents(pool, cutoffMs);
    const failedAtMs = relateTickets(pool, ({ failedCheckAtMs }, mention) => {
      for (const id in failedCheckAtMs) mention(id, failedCheckAtMs[id]!);
    });
    if (!failedAtMs) return check;
    const pairs: Check["pairs"] = (a, b, stage) =>
      (failedAtMs[a]?.get(b) ?? -Infinity) <= cutoffMs[stage]! && (check.pairs?.(a, b, stage) ?? true);
    return { ...check, pairs };
  },

  words: {
    demand: ({ seconds }) => `opponents must not have played each other in the last ${seconds} s`,
    others: () => "among your recent opponents",
    relaxing: "rematches are allowed sooner",
  },
};

function checkOpponents(pool: Pool, cutoffMs: readonly number[]): Check {
  const { layout, sizes } = pool;
  if (layout.teams.length === 1) return {};
  const metAtMs = relateTickets(pool, ({ playedAtMs }, mention) => {
    for (const id in playedAtMs) mention(id, playedAtMs[id]!);
  });
  if (!metAtMs) return {};

  const opposes = (a: number, b: number, stage: number): boolean =>
    (metAtMs[a]?.get(b) ?? -Infinity) <= cutoffMs[stage]!;
  /** The players who must be on the newest ticket's team, because each recently faced one of the others. */
  const boundToLast = (group: Group, stage: number): number => {
    const bound = [group.at(-1)!];
    for (const ticket of bound) {
      bound.push(...group.filter((other) => !opposes(ticket, other, stage) && !bound.includes(other)));
    }
    return bound.reduce((players, ticket) => players + sizes[ticket]!, 0);
  };
  return {
    pairs: (a, b, stage) => sizes[a]! + sizes[b]! <= layout.largestTeam || opposes(a, b, stage),
    joins: (group, stage) => !metAtMs[group.at(-1)!] || boundToLast(group, stage) <= layout.largestTeam,
    opposes,
    cost: (group) => group.reduce((met, a) => met + group.filter((b) => a < b && metAtMs[a]?.has(b)).length, 0),
  };
}
