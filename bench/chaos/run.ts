import { setTimeout as delay } from "node:timers/promises";
import type { Page } from "@/server/core/page";
import { Random } from "@/server/core/random";
import { withConnection } from "@/server/platform/connection";
import { startCluster, type TestCluster } from "@/tests/support/cluster";
import { EndlessJobs } from "@/tests/support/endless-jobs";
import { SmallDisk } from "@/tests/support/small-disk";
import { type StandIn, startStandIn } from "@/tests/support/stand-in";
import { api, API_KEY, createPlayers } from "../load/backend";
import { Bot, CHANNEL, QUEUE, type Role, TEAM_QUEUE } from "./bot";
import { ELO, findViolations, type Stored } from "./check";
import { type FaultName, FAULTS, type Scene, secondsUntil } from "./faults";
import { emptyLedger, type Ledger } from "./ledger";

export interface ChaosOptions {
  seed: number;
  faults: number;
  bots: number;
  /** Lets PostgreSQL acknowledge commits before it has written them, which the check must then catch. */
  plant?: boolean;
  /** The kinds of fault; all by default. */
  only?: FaultName[];
  onFault?(name: FaultName, number: number): void;
}

export interface ChaosOutcome {
  ledger: Ledger;
  violations: string[];
  takeoverSeconds: number[];
  silenceSeconds: number[];
  /** Kinds of fault that cannot be made here. */
  skipped: FaultName[];
  /** Missed ready checks that were punished for a moment, until the outage behind them was noticed. */
  pardons: number;
}

/** Silence is punished and the ready check is shorter than a long freeze, so any unexcused outage would show. */
const CONFIG = {
  teams: [{ name: "side", count: 2, size: 1 }],
  rules: [{ id: "skill", type: "spread", attribute: "rating", max: 2000, weight: 1 }],
  readyCheck: { seconds: 5, punishTimeout: true },
  cooldown: { seconds: [1] },
  rating: { system: "elo", ...ELO },
};
const teamConfig = (url: string): object => ({
  ...CONFIG,
  teams: [{ name: "side", count: 2, size: 2 }],
  session: { provider: "webhook", url },
});
const LISTENERS = 6;
const MOST_CALM_MS = 2000;
const HEAL_SECONDS = 60;

export async function runChaos(options: ChaosOptions): Promise<ChaosOutcome> {
  const wanted = options.only ?? (Object.keys(FAULTS) as FaultName[]);
  const ledger = emptyLedger();
  const allocator = await startAllocator(ledger);
  const queues = { [QUEUE]: CONFIG, [TEAM_QUEUE]: teamConfig(allocator.url) };
  const endlessJobs = new EndlessJobs();
  const disk = wanted.includes("fill the disk") ? SmallDisk.mount() : null;
  const kinds = wanted.filter((kind) => disk || kind !== "fill the disk");
  let cluster: TestCluster | undefined;
  let bots: Bot[] = [];
  try {
    cluster = await startCluster({ MATCHWRIGHT_API_KEY: API_KEY, ...endlessJobs.env }, { withCables: true, disk });
    if (options.plant) await loosenCommits(cluster);
    await saveQueues(cluster, queues, { paused: false });
    bots = await startBots(cluster, ledger, options);
    const figures = { takeoverSeconds: [], silenceSeconds: [] };
    const scene: Scene = { cluster, bots, ledger, endlessJobs, disk, random: new Random(options.seed), ...figures };
    const struck = await injectFaults(scene, kinds, options);
    await saveQueues(cluster, queues, { paused: true });
    await windDown(scene);
    const stored = await readStored(cluster);
    const caughtUp = (): boolean => Object.values(ledger.heard).every(({ length }) => length >= stored.messages.length);
    await secondsUntil(caughtUp, HEAL_SECONDS / 4);
    ledger.surprises.push(...faultsLogged(cluster, struck));
    const pardons = stored.punishments.filter(({ forgiven }) => forgiven).length;
    const skipped = wanted.filter((kind) => !kinds.includes(kind));
    return { ledger, violations: findViolations(ledger, stored), pardons, skipped, ...figures };
  } finally {
    await Promise.all([cluster?.stop(), ...bots.map((bot) => bot.stop())]);
    allocator.close();
    endlessJobs.remove();
    disk?.unmount();
  }
}

/** As a real one must, it takes a repeated or late call for what it is. */
function startAllocator({ openSessions }: Ledger): Promise<StandIn> {
  const destroyed = new Set<string>();
  return startStandIn(({ json: { type, data }, reply }) => {
    if (type === "session.destroy") destroyed.add(data.matchId);
    if (destroyed.has(data.matchId)) openSessions.delete(data.matchId);
    else if (type === "session.create") openSessions.add(data.matchId);
    reply(200, { id: `session-${data.matchId}` });
  });
}

async function saveQueues({ nodes }: TestCluster, queues: Record<string, object>, change: object): Promise<void> {
  for (const [id, config] of Object.entries(queues)) {
    await api(nodes[0].url, `PUT /queues/${id}`, { config: { ...config, ...change } });
  }
}

function loosenCommits({ postgres }: TestCluster): Promise<void> {
  return withConnection(postgres.url, async (client) => {
    await client.query("ALTER SYSTEM SET synchronous_commit = off");
    await client.query("ALTER SYSTEM SET wal_writer_delay = '10s'");
    await client.query("SELECT pg_reload_conf()");
  });
}

async function startBots({ nodes, postgres }: TestCluster, ledger: Ledger, options: ChaosOptions): Promise<Bot[]> {
  const [{ url }] = nodes;
  const players = await createPlayers(url, options.bots, () => ({}));
  for (const { id } of players) await api(url, `PUT /channels/${CHANNEL}/members/${id}`, {});
  await withConnection(postgres.url, (client) => client.query("CHECKPOINT"));
  const urls = nodes.map((node) => node.url);
  const world = { urls, ledger, random: new Random(options.seed + 1), partyCodes: new Map<string, string>() };
  // Of every five bots, two play duels, one plays in teams alone, and two do as a party.
  const roleOf = (index: number): Role => ({
    queue: index % 5 < 2 ? QUEUE : TEAM_QUEUE,
    listens: index < LISTENERS,
    founderId: index % 5 < 3 ? undefined : players[index - (index % 5) + 3]?.id,
  });
  return players.map((player, index) => new Bot({ ...player, ...roleOf(index) }, world));
}

/** Every kind of fault comes once in each round, in an order that the seed decides. Resolves to those that came. */
async function injectFaults(scene: Scene, kinds: FaultName[], { faults, onFault }: ChaosOptions): Promise<FaultName[]> {
  const { random, ledger } = scene;
  const struck: FaultName[] = [];
  let round: FaultName[] = [];
  // Each fault has to hit a server that is making progress, and the last one has to heal too.
  while (await makesProgress(scene)) {
    if (struck.length === faults || kinds.length === 0) return struck;
    await delay(random.share() * MOST_CALM_MS);
    if (round.length === 0) round = [...kinds];
    const [name] = round.splice(Math.floor(random.share() * round.length), 1) as [FaultName];
    struck.push(name);
    onFault?.(name, struck.length);
    await FAULTS[name](scene);
  }
  ledger.surprises.push(`the server did not recover from fault ${struck.length} (${struck.at(-1)})`);
  return struck;
}

/** Whether, in good time, every node is ready and a match of each queue is reported. */
async function makesProgress({ cluster, bots }: Scene): Promise<boolean> {
  const before = bots.map(({ reportCount }) => reportCount);
  const isPlayed = (queue: string): boolean =>
    bots.some((bot, index) => bot.queue === queue && bot.reportCount > before[index]!);
  const works = async (): Promise<boolean> =>
    [QUEUE, TEAM_QUEUE].every(isPlayed) &&
    (await Promise.all(cluster.nodes.map((node) => node.isReady()))).every(Boolean);
  return (await secondsUntil(works, HEAL_SECONDS)) !== null;
}

async function windDown({ bots, ledger }: Scene): Promise<void> {
  await delay(MOST_CALM_MS);
  for (const bot of bots) bot.leave();
  await delay(MOST_CALM_MS / 2);
  await secondsUntil(() => bots.every((bot) => bot.isDone) && ledger.openSessions.size === 0, HEAL_SECONDS / 2);
  ledger.stuck = bots.filter((bot) => !bot.isDone).map((bot) => bot.id);
}

async function readStored({ postgres, nodes }: TestCluster): Promise<Stored> {
  const messages: string[] = [];
  for (let cursor: string | null = "0"; cursor !== null;) {
    const route = `GET /channels/${CHANNEL}/messages?after=0&limit=200&cursor=${cursor}`;
    const page: Page<{ message: string }> = await api(nodes[0].url, route);
    messages.push(...page.items.map(({ message }) => message));
    cursor = page.nextCursor;
  }
  return withConnection(postgres.url, async (client) => {
    const all = async <Row>(query: string): Promise<Row[]> => (await client.query(query)).rows as Row[];
    const busy = await all<{ id: string }>(
      `SELECT id FROM players WHERE "ticketId" IS NOT NULL OR "matchId" IS NOT NULL`,
    );
    return {
      tickets: await all("SELECT * FROM tickets"),
      matches: await all("SELECT * FROM matches"),
      seats: await all("SELECT * FROM seats"),
      punishments: await all("SELECT * FROM punishments"),
      ratings: await all("SELECT * FROM ratings"),
      players: await all(`SELECT id, "partyId" FROM players`),
      busyPlayerIds: busy.map(({ id }) => id),
      messages,
    };
  });
}

/** An outage is worth a warning. An error means that some code did not expect one, unless it is about a planted pass. */
function faultsLogged({ nodes }: TestCluster, struck: FaultName[]): string[] {
  const lines = nodes.flatMap((node) => node.output().split("\n"));
  let planted = struck.filter((name) => name === "plant an endless pass").length;
  const errors = lines.filter((line) => /"level":("error"|"fatal"|50|60)/.test(line));
  return errors.filter((line) => !(line.includes("matcher overran") && planted-- > 0));
}
