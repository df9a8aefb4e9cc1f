import { describe, expect, it } from "vitest";
import { brokenRules, checkPass } from "@/tests/support/match-checker";
import { checkedPass, leftOver, party, queue, solo } from "@/tests/support/pool-examples";
import { plantMatch } from "@/tests/support/random-planted";
import { NOW_MS, forSeeds } from "@/tests/support/random-queues";
import { runPass } from "../pass";

const lineup = (slots: Record<string, number>) => ({ type: "roles", attribute: "roles", slots });
const ratingAt = (at: number) => 1300 + ((at * 617) % 4001) / 10;
const playersWith = (lists: string[]) =>
  lists.map((roles, at) => solo(`p${at}`, { rating: ratingAt(at), attributes: { roles: roles.split("|") } }));
const times = (count: number, roles: string) => Array<string>(count).fill(roles);

describe("a planted match", { timeout: 600_000 }, () => {
  it.each(["alone", "amongOthers"] as const)("is found: %s", (pool) => {
    forSeeds(40, (seed) => {
      const { config, teams, [pool]: tickets } = plantMatch(seed);
      expect(brokenRules(config, teams, NOW_MS)).toEqual([]);
      const proposals = runPass(config, tickets, NOW_MS);
      expect(proposals).not.toEqual([]);
      expect(checkPass(config, tickets, proposals, NOW_MS)).toEqual([]);
    });
  });
});

describe("awkward numbers", () => {
  it("makes three teams of three from ratings whose sums round differently in each order", () => {
    forSeeds(60, (seed) => {
      const tenths = (at: number) => Math.abs(Math.imul(seed, 2 * at + 1) >> 8) % 40;
      const tickets = Array.from({ length: 9 }, (_, at) => solo(`p${at}`, { rating: (8100 + tenths(at)) / 10 }));
      expect(leftOver(queue(3, 3), tickets)).toEqual([]);
    });
  });

  it.each([
    ["ties", [0.1, 0.1, 0.1]],
    ["values that swallow the others", [1e17, 0.3, 7]],
    ["values too large to add up", [1.7e308, -1.7e308, 1.7e308]],
    ["missing values", [undefined, 0.1, 0.7]],
  ])("matches under a lapsed balance rule with %s", (_, levels) => {
    const rule = { type: "teamBalance", attribute: "level", max: 0, expand: [{ afterSeconds: 1, enabled: false }] };
    const tickets = Array.from({ length: 20 }, (_, at) => {
      const level = levels[at % 3];
      return solo(`p${at}`, { waitSeconds: 2, attributes: level === undefined ? {} : { level } });
    });
    expect(leftOver(queue(4, 5, [rule]), tickets)).toEqual([]);
  });
});

describe("roles", () => {
  it("fills eight teams from exactly eight tanks and eight healers", () => {
    const tickets = playersWith([...times(16, "damage"), ...times(8, "tank"), ...times(8, "healer")]);
    expect(leftOver(queue(8, 4, [lineup({ tank: 1, healer: 1 })]), tickets)).toEqual([]);
  });

  it("puts no rare role in an open seat", () => {
    const tickets = playersWith(times(300, "damage")).concat(
      times(20, "tank").map((role, at) => solo(`tank${at}`, { rating: 1500, attributes: { roles: [role] } })),
    );
    expect(checkedPass(queue(2, 5, [lineup({ tank: 1 })]), tickets)).toHaveLength(10);
  });

  it("gives flexible players the role that is rarest", () => {
    const tickets = playersWith([...times(20, "damage|tank"), ...times(40, "healer"), ...times(140, "damage")]);
    expect(checkedPass(queue(2, 5, [lineup({ tank: 1, healer: 1, damage: 3 })]), tickets)).toHaveLength(10);
  });

  it("does not count a party's second tank for the other team", () => {
    const tanks = party(
      "tanks",
      times(2, "tank").map((role) => ({ attributes: { roles: [role] } })),
    );
    const config = queue(2, 8, [lineup({ tank: 1 })]);
    expect(checkedPass(config, [tanks, ...playersWith(times(30, "damage"))])).toEqual([]);
    expect(checkedPass(config, [tanks, ...playersWith([...times(30, "damage"), "tank"])])).toHaveLength(1);
  });
});
