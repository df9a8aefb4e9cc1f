import { describe, expect, it, onTestFinished } from "vitest";
import type { QueueConfigInput } from "@/server/core/queue-config";
import { faultsInPlay } from "../support/play-invariants";
import { PlayRun } from "../support/play-run";
import { DUEL, serverForTests } from "../support/server";

// A seed fixes the moves that are drawn, but not which of several at the same moment the server takes first.
const FIRST_SEED = Number(process.env.SEED ?? 1);
const SEEDS = Array.from({ length: Number(process.env.RUNS ?? 1) }, (_, run) => FIRST_SEED + run);
const STEPS = 60;

const PROTECTED: Partial<QueueConfigInput> = {
  punishLeavers: true,
  privateMatches: "unrated",
  readyCheck: { seconds: 30, punishTimeout: true },
  cooldown: { seconds: [5, 20] },
  maxWaitSeconds: 300,
  maxMatchSeconds: 300,
};

const LAYOUTS: Record<string, { players: number; config: QueueConfigInput }> = {
  duel: { players: 5, config: DUEL },
  teams: {
    players: 7,
    config: { teams: [{ name: "side", count: 2, size: 2, minSize: 1 }], rating: { system: "openskill" } },
  },
};
const MODES = ["players", "majority", "server"] as const;
const KINDS = Object.keys(LAYOUTS).flatMap((layout) => MODES.map((results) => ({ layout, results })));

const server = serverForTests();

describe.each(SEEDS)("with seed %i, random moves keep every invariant", (seed) => {
  it.for(KINDS)("in $layout with results by $results", async (kind) => {
    const { players, config } = LAYOUTS[kind.layout];
    const name = `${kind.layout}-${kind.results}-${seed}`;
    const run = new PlayRun(server, {
      seed: seed * KINDS.length + KINDS.indexOf(kind),
      queues: { [name]: { ...PROTECTED, ...config, results: kind.results }, [`${name}-plain`]: DUEL },
      playerIds: Array.from({ length: players }, (_, index) => `${name}-p${index}`),
    });
    onTestFinished(() => run.stop());
    await run.start();
    for (let step = 0; step < STEPS; step++) await run.step();
    await run.expectNobodyStuck();
  });
});

it("the moves reach results, and not only refusals", async () => {
  // A seed gives about twenty.
  const rated = await server.database.prisma.match.count({ where: { ratingChanges: { some: {} } } });
  expect(rated).toBeGreaterThan(3);
});

it.each([
  [`UPDATE ratings SET rating = rating + 16 WHERE "playerId" = $1`, "not the sum of its recorded changes"],
  [
    `UPDATE tickets SET status = 'waiting', "endedAt" = NULL WHERE players -> 0 ->> 'id' = $1`,
    "not the one live ticket",
  ],
  [`UPDATE players SET "matchId" = "lastResult" ->> 'matchId' WHERE id = $1`, "a match that has ended"],
])("a planted fault is found: %s", async (damage, fault) => {
  const { players, matchId } = await server.match(await server.queue());
  await server.api("POST", `/matches/${matchId}/result`, { ranks: [1, 2] });
  const client = await server.database.pool.connect();
  try {
    await client.query("BEGIN");
    await client.query(damage, [players[0].id]);
    expect(await faultsInPlay(client)).toEqual([expect.stringContaining(fault)]);
  } finally {
    await client.query("ROLLBACK");
    client.release();
  }
});
