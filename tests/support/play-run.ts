import { expect } from "vitest";
import type { QueueConfigInput } from "@/server/core/queue-config";
import { Random } from "@/server/core/random";
import { eventually } from "./eventually";
import { faultsInPlay } from "./play-invariants";
import type { TestPlayer } from "./player";
import { type Move, type Place, randomMove } from "./random-play";
import type { TestServer } from "./server";

const PLACES = `
  SELECT p.id, p."ticketId", p."matchId", y.code AS "partyCode", p.version,
    CASE WHEN m.session IS NOT NULL THEN 'in_match' WHEN m.id IS NOT NULL THEN 'ready_check'
      WHEN p."ticketId" IS NOT NULL THEN 'queued' ELSE 'idle' END AS status,
    (SELECT coalesce(json_agg(json_build_object('id', g.id, 'team', s.team, 'teams', cardinality(g."teamNames"),
        'playerIds', ARRAY(SELECT "playerId" FROM seats WHERE "matchId" = g.id)) ORDER BY g.id DESC), '[]')
      FROM seats s JOIN matches g ON g.id = s."matchId" WHERE s."playerId" = p.id) AS matches
  FROM players p LEFT JOIN matches m ON m.id = p."matchId" LEFT JOIN parties y ON y.id = p."partyId"
  WHERE p.id = ANY($1) ORDER BY p.id`;

const NO_MATCH = { id: "none", team: 0, teams: 2, playerIds: [] };
const MOVES_SHOWN = 40;
/** Longer than any deadline, cooldown or ban of a run. */
const LONG_SECONDS = 3600;

interface Setup {
  seed: number;
  /** By queue id. The first is played the most. */
  queues: Record<string, QueueConfigInput>;
  playerIds: string[];
}

/** A few players who make random moves on a real server. */
export class PlayRun {
  private readonly random: Random;
  private readonly connections = new Map<string, TestPlayer>();
  private readonly log: string[] = [];

  constructor(
    private readonly server: TestServer,
    private readonly setup: Setup,
  ) {
    this.random = new Random(setup.seed);
  }

  async start() {
    const { queues, playerIds } = this.setup;
    for (const [id, config] of Object.entries(queues)) await this.server.queue(config, id);
    for (const id of playerIds) this.connections.set(id, await this.server.player({ id }));
  }

  /** Makes up to four moves at the same moment, most of them by players of one match, and checks every invariant. */
  async step() {
    const { random } = this;
    const places = await this.places();
    const first = random.pick(places);
    const near = places.filter(({ id }) => id === first.id || first.matches[0]?.playerIds.includes(id));
    const movers = Array.from({ length: random.pick([0, 1, 2, 3]) }, () => random.pick(random.pick([near, places])));
    const moves = [first, ...movers].map((me) => this.draw(me, places));
    const answers = await Promise.all(moves.map((move) => this.make(move)));
    this.log.push(...moves.map((move, at) => `${at > 0 ? "  with" : "then"} ${JSON.stringify(move)} → ${answers[at]}`));
    await this.server.settle();
    const failed = answers.filter((answer) => /^(internal|unavailable)/.test(answer));
    expect([...failed, ...(await faultsInPlay(this.server.database.pool))], this.story()).toEqual([]);
  }

  /** With no help but the passing of time, everyone ends up idle, knows it, and can queue again. */
  async expectNobodyStuck() {
    const { server, setup } = this;
    // A failed ready check puts tickets back, and they may match once more before they expire.
    for (let round = 0; round < 4; round++) await server.advance(LONG_SECONDS);
    const busy = (await this.places()).filter(({ status }) => status !== "idle");
    const running = await server.database.prisma.match.findMany({ where: { endedAt: null } });
    expect([...busy, ...running, ...(await faultsInPlay(server.database.pool))], this.story()).toEqual([]);

    await eventually(async () => {
      for (const { id, version } of await this.places()) {
        const { socket, state } = this.connections.get(id);
        if (socket.connected) expect(state, this.story()).toMatchObject({ status: "idle", version });
      }
    });
    const [[queue, config]] = Object.entries(setup.queues);
    await server.queue({ ...config, paused: true }, queue);
    for (const id of setup.playerIds) {
      const player = await server.connect(id);
      await player.must("party:leave");
      await player.must("queue:join", { queue });
      player.disconnect();
    }
  }

  /** Leaves nothing that would slow the next run, or fail it. */
  async stop() {
    for (const player of this.connections.values()) player.disconnect();
    for (const id of Object.keys(this.setup.queues))
      await this.server.api("PUT", `/queues/${id}/status`, { status: "archived" });
    await this.server.advance(LONG_SECONDS);
  }

  private story() {
    return `After these moves:\n${this.log.slice(-MOVES_SHOWN).join("\n")}\n`;
  }

  private async places() {
    const { rows } = await this.server.database.pool.query<Place & { version: number }>(PLACES, [this.setup.playerIds]);
    return rows;
  }

  private draw(me: Place, places: Place[]): Move {
    const { random, setup } = this;
    // Whoever has no connection can do little else, so they soon come back.
    if (!this.connections.get(me.id).socket.connected && random.share() < 0.4)
      return { by: "connection", playerId: me.id };
    const queues = Object.entries(setup.queues);
    const [queue, config] = random.share() < 0.8 ? queues[0] : random.pick(queues);
    const match = (random.share() < 0.85 ? me.matches[0] : random.pick(me.matches)) ?? NO_MATCH;
    const inParties = places.filter(({ partyCode }) => partyCode);
    const other = random.pick(random.pick([inParties, places])) ?? me;
    return randomMove({ random, me, other, match, queue, config });
  }

  /** Resolves to "ok", or to the error's code and message. */
  private async make(move: Move): Promise<string> {
    const outcome = ({ error }) => (error ? `${error.code}: ${error.message}` : "ok");
    if (move.by === "clock") return this.server.advance(move.seconds).then(() => "ok");
    if (move.by === "rest") {
      const { status, body } = await this.server.api(move.method, move.path, move.body);
      return status >= 500 ? `internal: ${status}` : outcome(body);
    }
    const player = this.connections.get(move.playerId);
    if (move.by === "connection") {
      if (player.socket.connected) player.disconnect();
      else if (!player.socket.active) await player.connect();
      return "ok";
    }
    if (!player.socket.connected) return "offline";
    return player.send(move.command, move.payload).then(outcome, (error) => {
      if (!/disconnected/.test(error.message)) throw error;
      return "went offline before the answer";
    });
  }
}
