import { runPass } from "@/server/core/matching/pass";
import { measureMatch } from "@/server/core/matching/quality";
import type { PoolTicket, Proposal } from "@/server/core/matching/types";
import type { QueueConfig } from "@/server/core/queue-config";
import { checkPass } from "@/tests/support/match-checker";
import { colyseusPass, exactOptimum, firstFit, type Pair } from "./baselines";
import { measureBytes, race, timeOnce, type Contender, type Report } from "./measure";
import { DUELS, HARD_POOLS, generatePool } from "./pools";

const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / (values.length || 1);
const meanGap = (pairs: readonly Pair[]): number => mean(pairs.map(([a, b]) => Math.abs(a.rating - b.rating)));
const countPlayers = (tickets: readonly PoolTicket[]): number =>
  tickets.reduce((sum, { players }) => sum + players.length, 0);
const whole = (count: number): string => Math.round(count).toLocaleString("en");
const ms = (time: number): string => `${time.toFixed(1)} ms`;

/** The whole pass, from ticket objects to proposals. Nothing about the tickets is kept from one pass to the next. */
const passOver =
  (config: QueueConfig, tickets: readonly PoolTicket[]): Contender =>
  () =>
  () =>
    runPass(config, tickets, 0);

function checkedPass(config: QueueConfig, tickets: readonly PoolTicket[]): Proposal[] {
  const proposals = runPass(config, tickets, 0);
  const [fault] = checkPass(config, tickets, proposals, 0);
  if (fault) throw new Error(`The pass broke a rule: ${fault}`);
  return proposals;
}

export function duelQuality(report: Report, config: QueueConfig, pools: readonly PoolTicket[][]): void {
  report.heading("Duels against the exact optimum: at least 99.5% of its pairs, at most 1.05 times its mean gap");
  for (const tickets of pools) {
    const gaps = checkedPass(config, tickets).map((proposal) => measureMatch(proposal, 0).ratingGap);
    const [optimum, naive] = [exactOptimum(config, tickets), firstFit(config, tickets)];
    report.target(
      gaps.length >= 0.995 * optimum.length && mean(gaps) <= 1.05 * meanGap(optimum),
      `${whole(tickets.length).padStart(5)} tickets: ${gaps.length} of ${optimum.length} pairs, ` +
        `gap ${mean(gaps).toFixed(2)} against ${meanGap(optimum).toFixed(2)} ` +
        `(first-fit: ${naive.length} pairs, gap ${meanGap(naive).toFixed(1)})`,
    );
  }
}

export function duelSpeed(report: Report, config: QueueConfig, tickets: readonly PoolTicket[]): void {
  report.heading(`Duels, ${whole(tickets.length)} tickets`);
  const { ours, colyseus } = race({ ours: passOver(config, tickets), colyseus: () => colyseusPass(tickets) });
  report.target(ours <= colyseus, `a pass takes ${ms(ours)}; Colyseus, on rating alone, ${ms(colyseus)} (no slower)`);

  let naive: Pair[] = [];
  const naiveMs = timeOnce(() => (naive = firstFit(config, tickets)));
  report.target(
    naiveMs >= 75 * ours,
    `first-fit takes ${ms(naiveMs)}, ${whole(naiveMs / ours)} times as long (at least 75)`,
  );
  const gaps = checkedPass(config, tickets).map((proposal) => measureMatch(proposal, 0).ratingGap);
  report.note(
    `${whole(gaps.length)} pairs, gap ${mean(gaps).toFixed(2)} (first-fit: ${whole(naive.length)}, gap ${meanGap(naive).toFixed(1)})`,
  );

  const { kept, added } = measureBytes(
    () => structuredClone(tickets),
    (copy) => runPass(config, copy, 0),
  );
  const each = (bytes: number): string => whole(bytes / tickets.length);
  report.target(
    kept + added < 1024 * tickets.length,
    `${each(kept + added)} bytes a ticket: ${each(kept)} to hold it, ${each(added)} in a pass (under 1,024)`,
  );
}

export function squads(report: Report, config: QueueConfig, tickets: readonly PoolTicket[]): void {
  const players = countPlayers(tickets);
  report.heading(`Teams, ${whole(players)} players with parties`);
  const maxPingMs = config.rules.find((rule) => rule.type === "latency")?.max;
  const hasRegion = ({ players }: PoolTicket): boolean =>
    maxPingMs === undefined ||
    Object.keys(players[0]!.latencies).some((region) =>
      players.every(({ latencies }) => latencies[region]! <= maxPingMs),
    );

  const proposals = checkedPass(config, tickets);
  const placed = countPlayers(proposals.flatMap(({ teams }) => teams.flatMap((team) => team.tickets)));
  const share = placed / countPlayers(tickets.filter(hasRegion));
  report.target(share >= 0.97, `${(100 * share).toFixed(1)}% of those with a usable region are placed (at least 97%)`);

  const qualities = proposals.map((proposal) => measureMatch(proposal, 0));
  const teamGap = mean(qualities.map((quality) => quality.teamGap));
  report.target(teamGap <= 3, `mean gap between teams ${teamGap.toFixed(2)} (at most 3)`);
  report.note(
    `mean gap between highest and lowest ticket ${mean(qualities.map((quality) => quality.ratingGap)).toFixed(1)}`,
  );

  const { teams, duels } = race({ teams: passOver(config, tickets), duels: passOver(DUELS, generatePool(players, 1)) });
  report.target(
    teams <= 25 * duels,
    `a pass takes ${ms(teams)}, ${(teams / duels).toFixed(1)} times the ${ms(duels)} of as many in duels (at most 25)`,
  );
}

export function scaling(report: Report, config: QueueConfig, tickets: readonly PoolTicket[]): void {
  const tenth = Math.floor(tickets.length / 10);
  report.heading(`From ${whole(tenth)} to ${whole(10 * tenth)} tickets: at most 15 times the time`);
  for (const [name, reshape] of Object.entries({ "as they come": (ticket: PoolTicket) => ticket, ...HARD_POOLS })) {
    // Copies, so that each pool lies together in memory as one that was just read does.
    const poolOf = (count: number): PoolTicket[] => structuredClone(tickets.slice(0, count).map(reshape));
    const { small, large } = race({
      small: passOver(config, poolOf(tenth)),
      large: passOver(config, poolOf(10 * tenth)),
    });
    report.target(large <= 15 * small, `${name}: ${ms(small)} to ${ms(large)}, ${(large / small).toFixed(1)} times`);
  }
}
