import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect } from "vitest";
import { SYSTEM } from "@/server/core/actor";
import type { QueueConfigInput } from "@/server/core/queue-config";
import type { ProfilePatch } from "@/server/features/play/players/profile-steps";
import { type RunningServer, startServer } from "@/server/main";
import { type Database, openDatabase } from "@/server/platform/database";
import { createLog } from "@/server/platform/log";
import { loadSettings } from "@/server/platform/settings";
import { Cable } from "./cable";
import { borrowDatabase, createTestDatabase, type TestDatabase } from "./database";
import { eventually } from "./eventually";
import { TestPlayer } from "./player";

export const API_KEY = "a-key-for-tests-that-is-long-enough";

export const DUEL: QueueConfigInput = { teams: [{ name: "side", count: 2, size: 1 }] };

export const newId = (prefix: string) => `${prefix}-${randomBytes(4).toString("hex")}`;

interface Options {
  env?: Record<string, string>;
  /** By default the clock stands still until `advance` moves it, so that a slow machine misses no deadline. */
  realTime?: boolean;
  demo?: boolean;
  /** Puts `cable` between the server and its database, and keeps the log in `logged` instead of printing it. */
  withFaults?: boolean;
  /** A database that is the caller's to drop. It is reached and migrated as `matchwright start` does it. */
  databaseUrl?: string;
}

/** The real server in this process, without its pages, on a database of its own. */
export class TestServer {
  private running!: RunningServer;
  private testDatabase!: TestDatabase;
  private dataDir!: string;
  private readonly players: TestPlayer[] = [];
  private readonly startMs = Date.now();
  private offsetMs = 0;
  database!: Database;
  cable?: Cable;
  readonly logged: { level: string; msg: string; outage?: string }[] = [];
  readonly clock = { now: () => new Date((this.options.realTime ? Date.now() : this.startMs) + this.offsetMs) };

  constructor(private readonly options: Options = {}) {}

  get url() {
    return this.running.services.localUrl;
  }

  get services() {
    return this.running.services;
  }

  /** Past the cable. */
  get databaseUrl() {
    return this.testDatabase.url;
  }

  get setupLink() {
    return this.running.setupLink;
  }

  async start() {
    const { databaseUrl } = this.options;
    this.testDatabase = databaseUrl ? await borrowDatabase(databaseUrl) : await createTestDatabase();
    this.dataDir = mkdtempSync(join(tmpdir(), "matchwright-"));
    if (this.options.withFaults) this.cable = await new Cable(this.testDatabase.url).start();
    await this.serve("0");
    return this;
  }

  /** Stops the server, lets time pass, and starts it again at the same address. */
  async restart({ awaySeconds = 0 } = {}) {
    const { port } = new URL(this.url);
    await this.running.close();
    await this.database.close();
    this.offsetMs += awaySeconds * 1000;
    await this.serve(port);
  }

  async stop() {
    for (const player of this.players) player.disconnect();
    await this.running?.close();
    await this.database?.close();
    this.cable?.stop();
    await this.testDatabase?.drop();
    if (this.dataDir) rmSync(this.dataDir, { recursive: true, force: true });
  }

  /** Moves the clock, then lets every deadline and queue act on the new time. */
  async advance(seconds: number) {
    await this.settle();
    this.passTime(seconds);
    await this.settle();
  }

  passTime(seconds: number) {
    this.offsetMs += seconds * 1000;
  }

  /** Resolves after a sweep of deadlines and a pass of every queue. */
  async settle() {
    const { sweeper, matcher, catalog } = this.services;
    const matched = () => catalog.all().every(({ id, status }) => status === "archived" || matcher.owns(id));
    await eventually(async () => expect(matched() && (await sweeper.catchUp())).toBe(true));
    await matcher.catchUp();
  }

  /** Calls a REST route with the full-rights key, another credential, or (null) none. */
  async api(method: string, path: string, body?: unknown, credential: string | null = API_KEY) {
    const response = await fetch(`${this.url}/api/v1${path}`, {
      method,
      headers: {
        ...(credential === null ? {} : { authorization: `Bearer ${credential}` }),
        ...(body === undefined ? {} : { "content-type": "application/json" }),
      },
      body: body === undefined ? undefined : JSON.stringify(body),
    });
    return { status: response.status, headers: response.headers, body: await response.json() };
  }

  /** Makes a new queue, a duel with no rules unless `config` says otherwise, and resolves to its id. */
  async queue(config: Partial<QueueConfigInput> = {}, id = newId("queue")) {
    await this.services.queues.save(SYSTEM, id, { config: { ...DUEL, ...config } });
    return id;
  }

  /** Makes a player and connects them. */
  async player({ id = newId("player"), ...profile }: ProfilePatch & { id?: string } = {}) {
    await this.services.players.save(SYSTEM, id, profile);
    return this.connect(id);
  }

  /** Opens one more connection for a player, as a second tab does. */
  async connect(id: string) {
    const { token } = await this.services.tokens.mint(id, 525_600);
    const player = new TestPlayer(id, this.url, token);
    this.players.push(player);
    await player.connect();
    return player;
  }

  /** New players who have joined the queue and are in one ready check. */
  async readyCheck(queue: string, count = 2) {
    const players = await Promise.all(Array.from({ length: count }, () => this.player()));
    await Promise.all(players.map((player) => player.must("queue:join", { queue })));
    await Promise.all(players.map((player) => player.reaches("ready_check")));
    return { players, matchId: players[0].state.match.id };
  }

  /** New players who have accepted a match and have its session, in the order of their teams. */
  async match(queue: string, count = 2) {
    const { players, matchId } = await this.readyCheck(queue, count);
    await Promise.all(players.map((player) => player.must("match:accept", { matchId })));
    await Promise.all(players.map((player) => player.reaches("in_match")));
    return { players: players.sort((a, b) => a.state.match.team - b.state.match.team), matchId };
  }

  private async serve(port: string) {
    const { env, demo } = this.options;
    const settings = loadSettings({
      PORT: port,
      DATA_DIR: this.dataDir,
      DATABASE_URL: this.testDatabase.url,
      MATCHWRIGHT_API_KEY: API_KEY,
      LOG_LEVEL: process.env.LOG_LEVEL ?? "error",
      RATE_LIMITS: "off",
      ...env,
    });
    const keep = { write: (line: string) => void this.logged.push(JSON.parse(line)) };
    const log = this.cable ? createLog({ logLevel: "info" }, keep) : createLog(settings);
    this.database = openDatabase(this.cable?.url ?? this.testDatabase.url, log);
    this.running = await startServer({ settings, log, database: this.database, clock: this.clock, demo });
    await this.settle();
  }
}

/** One server for all the tests of a file. Tests keep apart by making their own queues and players. */
export function serverForTests(options?: Options) {
  const server = new TestServer(options);
  beforeAll(() => server.start().then(() => {}));
  afterAll(() => server.stop());
  return server;
}
