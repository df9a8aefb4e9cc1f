import { expect } from "vitest";
import type { TestPlayer } from "./player";
import type { TestServer } from "./server";

/** Takes two players into a duel of a queue with no ready check, a second after the one before. */
export async function startDuel(server: TestServer, queue: string, first: TestPlayer, second: TestPlayer) {
  await server.advance(1);
  await Promise.all([first, second].map((player) => player.must("queue:join", { queue })));
  const [{ match }] = await Promise.all([first, second].map((player) => player.reaches("in_match")));
  const [win, loss] =
    match.team === 0
      ? [
          [1, 2],
          [2, 1],
        ]
      : [
          [2, 1],
          [1, 2],
        ];
  /** Reports as the game server, and waits until both players are free. */
  const finish = async (ranks: number[]) => {
    expect((await server.api("POST", `/matches/${match.id}/result`, { ranks })).status).toBe(200);
    await Promise.all([first, second].map((player) => player.reaches("idle")));
  };
  // `win` and `loss` are the ranks as the first player sees them.
  return { matchId: match.id as string, win, loss, finish };
}

export async function beat(server: TestServer, queue: string, winner: TestPlayer, loser: TestPlayer) {
  const duel = await startDuel(server, queue, winner, loser);
  await duel.finish(duel.win);
  return duel;
}

export const ratingIn = async (server: TestServer, queue: string, { id }: { id: string }) =>
  (await server.api("GET", `/players/${id}`)).body.ratings[queue];
