import { describe, expect, it } from "vitest";
import { brokenRules, checkPass } from "@/tests/support/match-checker";
import { DUEL, LARGE_LAYOUTS, NOW_MS, SMALL_LAYOUTS, forRandomQueues } from "@/tests/support/random-queues";
import type { QueueConfig } from "../queue-config";
import { createExplainer } from "./explain";
import { runPass } from "./pass";
import type { PoolTicket, Proposal } from "./types";

const placedBy = (proposals: Proposal[]) => proposals.flatMap(({ teams }) => teams.flatMap((team) => team.tickets));

/** Every set of tickets that some arrangement makes a legal match, as a bit mask. */
function everyMatch(config: QueueConfig, tickets: PoolTicket[]) {
  const sizes = config.teams.flatMap((team) => Array<number>(team.count).fill(team.size));
  const teams = sizes.map((): PoolTicket[] => []);
  const found = new Set<number>();
  const deal = (at: number, mask: number) => {
    const ticket = tickets[at];
    if (!ticket) {
      if (!found.has(mask) && teams.every((team) => team.length) && !brokenRules(config, teams, NOW_MS).length)
        found.add(mask);
      return;
    }
    deal(at + 1, mask);
    teams.forEach((team, index) => {
      if ([...team, ticket].flatMap(({ players }) => players).length > sizes[index]!) return;
      team.push(ticket);
      deal(at + 1, mask | (1 << at));
      team.pop();
    });
  };
  deal(0, 0);
  return [...found];
}

/** Players placed for each time of arrival, earliest first: the first two aims, in a form that sorts. */
function service(tickets: PoolTicket[], placed: PoolTicket[]) {
  const arrivals = [...new Set(tickets.map((ticket) => ticket.sinceMs))].sort((a, b) => a - b);
  const playersAt = (sinceMs: number) => placed.filter((t) => t.sinceMs === sinceMs).flatMap((t) => t.players).length;
  return arrivals.map((sinceMs) => String(playersAt(sinceMs)).padStart(2, "0")).join(" ");
}

describe("a pass over a random queue", { timeout: 600_000 }, () => {
  it.each([
    ["small matches", { layouts: SMALL_LAYOUTS, mostTickets: 40, runs: 250 }],
    ["large matches", { layouts: LARGE_LAYOUTS, mostTickets: 120, runs: 30 }],
    ["large pools", { layouts: SMALL_LAYOUTS, mostTickets: 900, runs: 8 }],
    ["duels beyond the exact solver", { layouts: [DUEL], mostTickets: 7000, runs: 6 }],
  ])("breaks no rule, places nobody twice and splits no party: %s", (_, terms) => {
    let matches = 0;
    forRandomQueues(terms, ({ config, tickets }) => {
      const proposals = runPass(config, tickets, NOW_MS);
      matches += proposals.length;
      expect(checkPass(config, tickets, proposals, NOW_MS)).toEqual([]);
    });
    expect(matches).toBeGreaterThan(terms.runs);
  });

  it("serves the longest waits, then the most players, as well as trying everything does", () => {
    forRandomQueues({ layouts: SMALL_LAYOUTS, mostTickets: 8, runs: 200 }, ({ config, tickets }) => {
      const reachable = new Set([0]);
      const matches = everyMatch(config, tickets);
      for (const mask of reachable) for (const match of matches) if (!(mask & match)) reachable.add(mask | match);
      const outcomes = [...reachable].map((mask) =>
        service(
          tickets,
          tickets.filter((_, at) => mask & (1 << at)),
        ),
      );
      expect(service(tickets, placedBy(runPass(config, tickets, NOW_MS)))).toBe(outcomes.sort().at(-1));
    });
  });

  it("leaves no match to be made among those left over", () => {
    forRandomQueues({ layouts: SMALL_LAYOUTS, mostTickets: 30, runs: 80 }, ({ config, tickets }) => {
      const placed = new Set(placedBy(runPass(config, tickets, NOW_MS)));
      expect(everyMatch(config, tickets.filter((ticket) => !placed.has(ticket)).slice(0, 8))).toEqual([]);
    });
  });

  it("gives the same answer again and leaves its input alone", () => {
    forRandomQueues({ layouts: SMALL_LAYOUTS, mostTickets: 30, runs: 40 }, (scenario) => {
      const copy = structuredClone(scenario);
      const first = runPass(scenario.config, scenario.tickets, NOW_MS);
      expect(scenario).toEqual(copy);
      expect(runPass(copy.config, copy.tickets, NOW_MS)).toEqual(first);
    });
  });
});

describe("an explanation in a random queue", { timeout: 600_000 }, () => {
  it("counts as compatible exactly the opponents that the checker allows", () => {
    forRandomQueues({ layouts: [DUEL], mostTickets: 15, runs: 100 }, ({ config, tickets }) => {
      const explain = createExplainer(config, tickets, NOW_MS);
      for (const ticket of tickets.filter(({ players }) => players.length === 1)) {
        const allowed = tickets.filter(
          (other) => other !== ticket && !brokenRules(config, [[ticket], [other]], NOW_MS).length,
        );
        expect(explain(ticket).compatible).toBe(allowed.length);
      }
    });
  });

  it("tells a player nothing of profile attributes, rule ids, blocks or other players", () => {
    forRandomQueues({ layouts: SMALL_LAYOUTS, mostTickets: 8, runs: 300 }, ({ config, tickets }) => {
      const explain = createExplainer(config, tickets, NOW_MS);
      for (const { hint, message } of tickets.map(explain)) {
        expect(`${hint.reason} ${hint.next?.change}`).not.toMatch(/level|tier|bronze|silver|gold|rule|block|\bt\d/i);
        expect(`${hint.reason} ${message}`).not.toMatch(/undefined|NaN|Infinity/);
        if (hint.next) expect(hint.next.atMs).toBeGreaterThan(NOW_MS);
      }
    });
  });
});
