import type { PoolTicket } from "@/server/core/matching/types";
import { parseQueueConfig, type QueueConfig } from "@/server/core/queue-config";
import { Random } from "@/server/core/random";
import { simulate } from "@/server/core/simulation/simulate";
import type { SimulationSummary } from "@/server/core/simulation/types";
import type { Report } from "./measure";
import { firstFitWithWidening, hindsight, meanCost, waves, type Duel } from "./over-time";
import { SQUADS } from "./pools";

const DUELLISTS = 2000;
const TEAM_PLAYERS = 3000;
const TEAM_TICKETS_PER_SECOND = 1.1;
const TEAM_SETTINGS = [5, 10, 15, 20];

export const WIDENING_SQUADS = {
  ...SQUADS,
  rules: SQUADS.rules.map((rule) =>
    rule.type === "spread" ? { ...rule, expand: [{ afterSeconds: 30, max: 800 }] } : rule,
  ),
};

/** The tickets arriving at random, in their order. */
function arriving(tickets: readonly PoolTicket[], perSecond: number, random: Random): PoolTicket[] {
  let sinceMs = 0;
  return tickets.map((ticket) => ({ ...ticket, sinceMs: (sinceMs += random.exponential(1000 / perSecond)) }));
}

/** Only the ratings of `pool` are used: the duels have no rule, so that the optimum may pair anybody. */
export function duelsOverTime(report: Report, pool: readonly PoolTicket[]): void {
  report.heading(
    `Duels over time, ${DUELLISTS.toLocaleString("en")} players: at most 1.40 times the cost with hindsight`,
  );
  const random = new Random(1);
  for (const perSecond of [0.2, 2, 20]) {
    const drawn = Array.from({ length: DUELLISTS }, (_, at): PoolTicket => {
      const player = { id: String(at), rating: random.pick(pool).players[0]!.rating, attributes: {}, latencies: {} };
      return { id: player.id, sinceMs: 0, players: [player], filters: {} };
    });
    const arrivals = arriving(drawn, perSecond, random);
    const players = arrivals.map(({ sinceMs, players }) => ({ sinceMs, rating: players[0]!.rating }));
    const peers = [firstFitWithWidening(players), waves(players)];
    for (const pointsPerSecond of [1, 5]) {
      const config = parseQueueConfig({ teams: [{ name: "side", count: 2, size: 1 }], patience: { pointsPerSecond } });
      const { matches, summary } = simulate(config, arrivals);
      const duels = matches.map(({ teams, atMs }): Duel => ({
        players: teams.flat().map((id) => players[+id]!),
        atMs,
      }));
      const best = meanCost(hindsight(players, pointsPerSecond), DUELLISTS, pointsPerSecond);
      const [ours, firstFit, inWaves] = [duels, ...peers].map(
        (made) => meanCost(made, DUELLISTS, pointsPerSecond) / best,
      );
      report.target(
        ours! <= 1.4,
        `${perSecond} arrivals and ${pointsPerSecond} points a second: ${ours!.toFixed(2)} times, with gap ` +
          `${summary.ratingGap.mean.toFixed(1)} and wait ${summary.waitSeconds.mean.toFixed(1)} s ` +
          `(first-fit ${firstFit!.toFixed(2)}, waves ${inWaves!.toFixed(2)})`,
      );
    }
  }
}

export function teamsOverTime(report: Report, config: QueueConfig, pool: readonly PoolTicket[]): void {
  report.heading("Teams over time: at most 0.75 of the spread for 1.15 of the wait, with as many players matched");
  let players = 0;
  const tickets = pool.filter((ticket) => (players += ticket.players.length) <= TEAM_PLAYERS);
  const isTimed = tickets.some(({ sinceMs }) => sinceMs !== tickets[0]!.sinceMs);
  const arrivals = isTimed ? tickets : arriving(tickets, TEAM_TICKETS_PER_SECOND, new Random(1));
  const run = (patience?: QueueConfig["patience"]): SimulationSummary =>
    simulate({ ...config, patience }, arrivals).summary;
  const plain = run();
  report.note(
    `without patience: spread ${plain.ratingGap.mean.toFixed(0)}, wait ${plain.waitSeconds.mean.toFixed(1)} s, ${plain.matched} matched`,
  );
  const met = TEAM_SETTINGS.filter((pointsPerSecond) => {
    const { ratingGap, waitSeconds, matched } = run({ pointsPerSecond });
    const [spread, wait] = [ratingGap.mean / plain.ratingGap.mean, waitSeconds.mean / plain.waitSeconds.mean];
    report.note(
      `${pointsPerSecond} points a second: ${spread.toFixed(2)} of the spread, ${wait.toFixed(2)} of the wait, ${matched} matched`,
    );
    return spread <= 0.75 && wait <= 1.15 && matched >= plain.matched;
  });
  report.target(met.length > 0, `met at ${met.join(", ") || "none of these"} points a second`);
}
