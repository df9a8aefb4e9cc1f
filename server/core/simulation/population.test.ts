import { expect, it } from "vitest";
import { fitsDeclaration } from "@/server/core/attributes-schema";
import { parseQueueConfig } from "@/server/core/queue-config";
import { generatePopulation } from "./population";
import { simulate } from "./simulate";

const duel = parseQueueConfig({ teams: [{ name: "side", count: 2, size: 1 }] });
const demanding = parseQueueConfig({
  teams: [{ name: "team", count: 2, size: 3 }],
  attributes: {
    roles: { type: "list", values: ["tank", "healer", "damage"] },
    maps: { type: "list" },
    mode: { type: "choice", values: ["push", "hold"] },
    build: { type: "text" },
    level: { type: "number" },
    reports: { type: "number" },
  },
  rules: [
    { id: "roles", type: "roles", attribute: "roles", slots: { tank: 1, healer: 1, damage: 1 } },
    { id: "maps", type: "overlap", attribute: "maps", min: 1 },
    { id: "mode", type: "same", attribute: "mode" },
    { id: "build", type: "same", attribute: "build" },
    { id: "level", type: "bucket", attribute: "level", edges: [50] },
    { id: "conduct", type: "atMost", attribute: "reports", value: 4 },
    { id: "ping", type: "latency", max: 120 },
  ],
});
const playersOf = (arrivals) => arrivals.flatMap((arrival) => arrival.players);

it("gives the same players for a seed, and others for another", () => {
  const generate = (seed) => generatePopulation(demanding, { players: 50, perSecond: 5, seed });
  expect(generate(3)).toEqual(generate(3));
  expect(generate(3)).not.toEqual(generate(4));
});

it("brings the asked number of players at the asked rate, in parties that fit a team", () => {
  const arrivals = generatePopulation(demanding, { players: 4000, perSecond: 20 });
  expect(new Set(playersOf(arrivals).map(({ id }) => id)).size).toBe(4000);
  expect(arrivals.at(-1).sinceMs / 200_000).toBeCloseTo(1, 1);
  expect(new Set(arrivals.map(({ players }) => players.length))).toEqual(new Set([1, 2, 3]));
});

it("suits a second configuration too", () => {
  const arrivals = generatePopulation(duel, { players: 100, perSecond: 5, alsoFor: demanding });
  expect(arrivals).toHaveLength(100);
  for (const [name, declaration] of Object.entries(demanding.attributes)) {
    expect(playersOf(arrivals).filter(({ attributes }) => !fitsDeclaration(declaration, attributes[name]))).toEqual([]);
  }
});

it("makes players of whom most can meet a demanding queue's rules, the same way each time", () => {
  const arrivals = generatePopulation(demanding, { players: 300, perSecond: 20 });
  const simulation = simulate(demanding, arrivals);
  expect(simulation.summary.matchedShare).toBeGreaterThan(0.5);
  expect(simulate(demanding, arrivals)).toEqual(simulation);
});
