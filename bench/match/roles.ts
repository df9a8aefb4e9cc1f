import { runPass } from "@/server/core/matching/pass";
import type { PoolTicket } from "@/server/core/matching/types";
import { parseQueueConfig, type QueueConfig } from "@/server/core/queue-config";
import { simulate } from "@/server/core/simulation/simulate";
import { checkPass } from "@/tests/support/match-checker";
import { cpuTimeOnce, race, type Report } from "./measure";
import { generatePool, seededRandom } from "./pools";

const PLAYERS = 1000;
const ARRIVALS_PER_SECOND = 50;
/** At this rate, those who wait for a scarce role are there for many more passes. */
const SLOW_ARRIVALS_PER_SECOND = 2;
const MOST_TIMES = 5;
const ROUNDS = { warmUp: 1, timed: 3, time: cpuTimeOnce };

interface Lineup {
  size: number;
  balance: number;
  slots: Record<string, number>;
}

const LINEUPS: Record<string, Lineup> = {
  "5 against 5": { size: 5, balance: 50, slots: { tank: 1, healer: 1, damage: 3 } },
  "50 against 50": { size: 50, balance: 25, slots: { tank: 8, healer: 8 } },
};

/** The share of players who list each set of roles. The rest list only `damage`. */
interface Mix {
  shares: Record<string, number>;
  parties: boolean;
}

const FLEXIBLE = { tank: 0.08, healer: 0.1, "damage tank": 0.07, "damage healer": 0.08, "tank healer": 0.02 };
const MIXES: Record<string, Mix> = {
  "enough of each": { shares: { tank: 0.2, healer: 0.2 }, parties: false },
  "few tanks": { shares: { tank: 0.05, healer: 0.2 }, parties: false },
  "no healers": { shares: { tank: 0.2 }, parties: false },
  "flexible players": { shares: FLEXIBLE, parties: false },
  parties: { shares: { tank: 0.2, healer: 0.2 }, parties: true },
  "flexible parties": { shares: FLEXIBLE, parties: true },
};

function queueFor({ size, balance, slots }: Lineup, withRoles: boolean): QueueConfig {
  return parseQueueConfig({
    teams: [{ name: "team", count: 2, size }],
    attributes: { roles: { type: "list", source: "player" } },
    rules: [
      { id: "skill", type: "spread", attribute: "rating", max: 800 },
      { id: "fair", type: "teamBalance", attribute: "rating", max: balance },
      ...(withRoles ? [{ id: "lineup", type: "roles", attribute: "roles", slots }] : []),
    ],
  });
}

function arrivalsOf({ shares, parties }: Mix, players: number, perSecond: number): PoolTicket[] {
  const random = seededRandom(7);
  const drawRoles = (): string[] => {
    let roll = random();
    return (Object.keys(shares).find((roles) => (roll -= shares[roles]!) < 0) ?? "damage").split(" ");
  };
  let sinceMs = 0;
  return generatePool(players, 1, parties).map((ticket) => ({
    ...ticket,
    sinceMs: (sinceMs -= (Math.log(random()) * 1000 * ticket.players.length) / perSecond),
    players: ticket.players.map((player) => ({
      ...player,
      rating: player.rating + Math.floor(10 * random()) / 10,
      attributes: { roles: drawRoles() },
    })),
  }));
}

/** The players in as many matches as the rarest role, or the number of players, is enough for. */
function mostPlaceable({ size, slots }: Lineup, tickets: readonly PoolTicket[]): number {
  const lists = tickets.flatMap(({ players }) => players.map(({ attributes }) => attributes.roles as string[]));
  const teams = Object.entries(slots).map(
    ([role, count]) => lists.filter((list) => list.includes(role)).length / count,
  );
  return 2 * size * Math.floor(Math.min(...teams, lists.length / size) / 2);
}

export function roles(report: Report): void {
  for (const [name, lineup] of Object.entries(LINEUPS)) {
    report.heading(
      `Roles, ${name}, ${PLAYERS.toLocaleString("en")} players: at most ${MOST_TIMES} times the time without`,
    );
    const [withRoles, without] = [queueFor(lineup, true), queueFor(lineup, false)];
    const compare = (label: string, work: (config: QueueConfig) => unknown, outcome: string): void => {
      const ms = race({ ours: () => () => work(withRoles), plain: () => () => work(without) }, ROUNDS);
      const times = `${ms.ours.toFixed(1)} ms against ${ms.plain.toFixed(1)}, ${(ms.ours / ms.plain).toFixed(1)} times`;
      report.target(ms.ours <= MOST_TIMES * ms.plain, `${label}: ${times}; ${outcome}`);
    };
    for (const [mixName, mix] of Object.entries(MIXES)) {
      const tickets = arrivalsOf(mix, PLAYERS, ARRIVALS_PER_SECOND);
      const nowMs = tickets.at(-1)!.sinceMs;
      const proposals = runPass(withRoles, tickets, nowMs);
      const [fault] = checkPass(withRoles, tickets, proposals, nowMs);
      if (fault) throw new Error(`The pass broke a rule: ${fault}`);

      const placed = (players: number): string => `${players} placed of at most ${mostPlaceable(lineup, tickets)}`;
      compare(
        `${mixName}, a pass`,
        (config) => runPass(config, tickets, nowMs),
        placed(2 * lineup.size * proposals.length),
      );
      for (const perSecond of [ARRIVALS_PER_SECOND, SLOW_ARRIVALS_PER_SECOND]) {
        const arrivals = arrivalsOf(mix, PLAYERS, perSecond);
        const { matched } = simulate(withRoles, arrivals).summary;
        compare(
          `${mixName}, simulated at ${perSecond} a second`,
          (config) => simulate(config, arrivals),
          placed(matched),
        );
      }
    }
  }
}
