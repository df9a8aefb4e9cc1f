import { setTimeout as delay } from "node:timers/promises";
import type { Page } from "@/server/core/page";
import { Random } from "@/server/core/random";
import { withConnection } from "@/server/platform/connection";
import { startCluster, type TestCluster } from "@/tests/support/cluster";
import { api, API_KEY, createPlayers } from "../load/backend";
import { Bot, CHANNEL, QUEUE } from "./bot";
import { ELO, findViolations, type Stored } from "./check";
import { type FaultName, FAULTS, type Scene, secondsUntil } from "./faults";
import { emptyLedger, type Ledger } from "./ledger";

export interface ChaosOptions {
  seed: number;
  faults: number;
  bots: number;
  /** Lets PostgreSQL acknowledge commits before it has written them, which the check must then catch. */
  plant?: boolean;
  onFault?(name: FaultName, number: number): void;
}

export interface ChaosOutcome {
  ledger: Ledger;
  violations: string[];
  takeoverSeconds: number[];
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
const LISTENERS = 6;
const MOST_CALM_MS = 2000;
const HEAL_SECONDS = 60;

export async function runChaos(options: ChaosOptions): Promise<ChaosOutcome> {
  const cluster = await startCluster({ MATCHWRIGHT_API_KEY: API_KEY });
  const ledger = emptyLedger();
  let bots: Bot[] = [];
  try {
    if (options.plant) await loosenCommits(cluster);
    bots = await startBots(cluster, ledger, options);
    const scene: Scene = { cluster, bots, random: new Random(options.seed), takeoverSeconds: [] };
    await injectFaults(scene, ledger, options);
    await windDown(scene, ledger);
    const stored = await readStored(cluster);
    const caughtUp = (): boolean => Object.values(ledger.heard).every(({ length }) => length >= stored.messages.length);
    await secondsUntil(caughtUp, HEAL_SECONDS / 4);
    ledger.surprises.push(...cluster.nodes.flatMap((node) => faultsLogged(node.output())));
    const pardons = stored.punishments.filter(({ forgiven }) => forgiven).length;
    return { ledger, violations: findViolations(ledger, stored), takeoverSeconds: scene.takeoverSeconds, pardons };
  } finally {
    await Promise.all([cluster.stop(), ...bots.map((bot) => bot.stop())]);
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
  await api(url, `PUT /queues/${QUEUE}`, { config: CONFIG });
  const players = await createPlayers(url, options.bots, () => ({}));
  for (const { id } of players) await api(url, `PUT /channels/${CHANNEL}/members/${id}`, {});
  await withConnection(postgres.url, (client) => client.query("CHECKPOINT"));
  const world = { urls: nodes.map((node) => node.url), ledger, random: new Random(options.seed + 1) };
  return players.map((player, index) => new Bot({ ...player, listens: index < LISTENERS }, world));
}

/** Every kind of fault comes once in each round, in an order that the seed decides. */
async function injectFaults(scene: Scene, ledger: Ledger, { faults, onFault }: ChaosOptions): Promise<void> {
  const { cluster, random } = scene;
  let round: FaultName[] = [];
  for (let number = 1; number <= faults + 1; number++) {
    // Each fault has to hit a server that is making progress, and the last one has to heal too.
    const reports = ledger.reports.length;
    const working = async (): Promise<boolean> =>
      ledger.reports.length > reports &&
      (await Promise.all(cluster.nodes.map((node) => node.isReady()))).every(Boolean);
    if ((await secondsUntil(working, HEAL_SECONDS)) === null) {
      ledger.surprises.push(`the server did not recover from fault ${number - 1}`);
      return;
    }
    if (number > faults) return;
    await delay(random.share() * MOST_CALM_MS);
    if (round.length === 0) round = Object.keys(FAULTS) as FaultName[];
    const [name] = round.splice(Math.floor(random.share() * round.length), 1) as [FaultName];
    onFault?.(name, number);
    await FAULTS[name](scene);
  }
}

async function windDown({ cluster, bots }: Scene, ledger: Ledger): Promise<void> {
  await api(cluster.nodes[0].url, `PUT /queues/${QUEUE}`, { config: { ...CONFIG, paused: true } });
  await delay(MOST_CALM_MS);
  for (const bot of bots) bot.leave();
  await delay(MOST_CALM_MS / 2);
  await secondsUntil(() => bots.every((bot) => bot.isDone), HEAL_SECONDS / 2);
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
      busyPlayerIds: busy.map(({ id }) => id),
      messages,
    };
  });
}

/** An outage is worth a warning. An error means that some code did not expect one. */
function faultsLogged(output: string): string[] {
  return output.split("\n").filter((line) => /"level":("error"|"fatal"|50|60)/.test(line));
}
