import { beforeAll, describe, expect, it } from "vitest";
import { serverForTests } from "../support/server";
import { staffMember } from "../support/staff";

const MOST_MATCHES = 10_000;

const server = serverForTests();

let viewer: Awaited<ReturnType<typeof staffMember>>;
beforeAll(async () => void (viewer = await staffMember(server, "viewer")));

const read = async (path: string, input?: unknown) => (await viewer.call(path, input)).data;

describe("the overview", () => {
  it("counts who is online, waiting, in a ready check and in a match", async () => {
    const queue = await server.queue();
    const { matchId } = await server.match(queue);
    await server.readyCheck(queue);
    await (await server.player()).must("queue:join", { queue });
    await server.player();

    expect(await read("overview.online")).toEqual({ online: 6, bots: 0 });
    const row = (await read("queueViews.list")).items.find(({ id }: any) => id === queue);
    expect(row).toMatchObject({ queued: 1, inReadyCheck: 2, inMatch: 2, matches: 1 });
    const recent = (await read("overview.recentMatches")).items.find(({ id }: any) => id === matchId);
    expect(recent).toMatchObject({ queue, teams: [[expect.any(String)], [expect.any(String)]] });
  });

  it("gives matches formed, waits and acceptance for a period", async () => {
    const queue = await server.queue();
    const [early, late] = [await server.player(), await server.player()];
    await early.must("queue:join", { queue });
    await server.advance(10);
    await late.must("queue:join", { queue });
    for (const player of [early, late]) {
      await player.reaches("ready_check");
      await player.must("match:accept", { matchId: player.state.match.id });
    }
    const declined = await server.readyCheck(queue);
    for (const player of declined.players) await player.must("match:decline", { matchId: declined.matchId });

    const activity = await read("overview.activity", { minutes: 15, queue });
    expect(activity).toMatchObject({ formed: 1, failed: 1, acceptance: 0.5, medianWaitSeconds: 5, shortened: false });
    expect(activity.points.at(-1)).toMatchObject({ formed: 1, failed: 1 });
    expect(activity.points[0]).toMatchObject({ formed: 0, medianWaitSeconds: null });

    await server.advance(61);
    expect(await read("overview.activity", { minutes: 1, queue })).toMatchObject({ formed: 0, acceptance: null });
  });

  it("shortens the period rather than read every match of a busy server", async () => {
    const queue = await server.queue();
    await server.database.pool.query(
      `INSERT INTO matches (id, "queueId", "queueVersion", status, quality, excused, ranks, "createdAt", "confirmedAt", "endedAt")
       SELECT 'old-' || n, $1, 1, 'finished', '{"meanWaitSeconds":2,"ratingGap":9}', false, '{1,2}', at, at, at
       FROM generate_series(0, $3::int + 500) n, LATERAL (SELECT $2::timestamptz - n * interval '10 ms' AS at) times`,
      [queue, server.clock.now(), MOST_MATCHES],
    );
    const activity = await read("overview.activity", { minutes: 60, queue });
    expect(activity).toMatchObject({ formed: MOST_MATCHES, shortened: true, periodSeconds: MOST_MATCHES / 100 });
  });

  it("lists disputed results and held queues for as long as they last", async () => {
    const kinds = async () => (await read("overview.problems")).items.map(({ kind }: any) => kind).sort();
    expect(await kinds()).toEqual([]);

    const queue = await server.queue();
    const { players, matchId } = await server.match(queue);
    await players[0].must("match:report", { matchId, ranks: [1, 2] });
    await players[1].must("match:report", { matchId, ranks: [2, 1] });
    await server.services.queues.backOff(queue, new Date(server.clock.now().getTime() + 5000));
    expect(await kinds()).toEqual(["disputed", "queue_backing_off"]);

    await server.api("PUT", `/matches/${matchId}/result`, { ranks: [1, 2] });
    await server.advance(6);
    expect(await kinds()).toEqual([]);
  });
});
