import { setTimeout as delay } from "node:timers/promises";
import type { Random } from "@/server/core/random";
import type { ClusterNode, TestCluster } from "@/tests/support/cluster";
import type { EndlessJobs } from "@/tests/support/endless-jobs";
import type { SmallDisk } from "@/tests/support/small-disk";
import { api } from "../load/backend";
import { type Bot, QUEUE, TEAM_QUEUE } from "./bot";
import type { Ledger } from "./ledger";

const POLL_MS = 50;

/** Resolves to how many seconds it took for `holds` to be true, or to null if it was not within `mostSeconds`. */
export async function secondsUntil(
  holds: () => boolean | Promise<boolean>,
  mostSeconds: number,
): Promise<number | null> {
  const startedAt = performance.now();
  const elapsed = (): number => (performance.now() - startedAt) / 1000;
  while (!(await holds())) {
    if (elapsed() > mostSeconds) return null;
    await delay(POLL_MS);
  }
  return elapsed();
}

export interface Scene {
  cluster: TestCluster;
  bots: readonly Bot[];
  random: Random;
  ledger: Ledger;
  endlessJobs: EndlessJobs;
  /** Null where none can be made. */
  disk: SmallDisk | null;
  /** For each time that the queue's owner was killed, or frozen for long: how soon the other node had it. */
  takeoverSeconds: number[];
  /** For each node whose connections to the database went silent: how soon it stored a change again. */
  silenceSeconds: number[];
}

/** Longer than a node's locks outlive it. */
const LONG_FREEZE_SECONDS = 6;

/** Strikes a node, and if that node owned the queue, times how soon the other takes it over. */
async function strike(scene: Scene, blow: (node: ClusterNode) => unknown): Promise<ClusterNode> {
  const { nodes } = scene.cluster;
  const [victim, other] = scene.random.share() < 0.5 ? nodes : [nodes[1], nodes[0]];
  const owned = await victim.owns(QUEUE);
  const takeover = owned ? secondsUntil(() => other.owns(QUEUE), 30) : undefined;
  await blow(victim);
  if (takeover) scene.takeoverSeconds.push((await takeover) ?? Infinity);
  return victim;
}

const stores = ({ url }: ClusterNode): Promise<boolean> =>
  api(url, "PUT /players/trial", { name: String(Date.now()) }).then(
    () => true,
    () => false,
  );

/** Each fault resolves once whatever it broke has been started again. */
export const FAULTS = {
  async "kill a node"(scene) {
    await (await strike(scene, (node) => node.stop("SIGKILL"))).start();
  },

  async "restart PostgreSQL"({ cluster: { postgres } }) {
    const pid = postgres.pid();
    // An immediate shutdown writes nothing more, as in a crash. The embedded server then starts itself again.
    process.kill(pid, "SIGQUIT");
    await secondsUntil(() => postgres.pid() !== pid, 60);
  },

  async "restart Redis"({ cluster: { redis }, random }) {
    await redis.stop();
    await delay(random.share() * 3000);
    await redis.start();
  },

  async "freeze Redis"({ cluster: { redis, nodes }, random, ledger }) {
    redis.freeze();
    const freeze = delay(random.share() * 2 * LONG_FREEZE_SECONDS * 1000);
    if (!(await stores(random.pick(nodes)))) ledger.surprises.push("a node did not serve while Redis was frozen");
    await freeze;
    redis.wake();
  },

  async "silence the database"({ cluster: { cables, nodes }, random, silenceSeconds }) {
    const struck = random.pick([[0], [1], [0, 1]]);
    const silence = async (index: number): Promise<void> => {
      cables[index]!.goSilent();
      silenceSeconds.push((await secondsUntil(() => stores(nodes[index]!), 60)) ?? Infinity);
    };
    await Promise.all(struck.map(silence));
  },

  async "fill the disk"({ cluster: { nodes }, disk, random, ledger }) {
    disk!.fill();
    const noticed = await secondsUntil(async () => !(await nodes[0].isReady()), 60);
    if (noticed === null) ledger.surprises.push("/readyz stayed green on a full disk");
    await delay(random.share() * LONG_FREEZE_SECONDS * 1000);
    disk!.free();
  },

  async "plant an endless pass"({ endlessJobs, random, ledger }) {
    const job = endlessJobs.plant(random.pick([QUEUE, TEAM_QUEUE]), "pass");
    if ((await secondsUntil(() => job.timesBegun() > 0, 60)) === null) ledger.surprises.push("no pass began");
    job.cure();
    // Reports of matches that were under way must not pass for the queue's recovery.
    await delay(LONG_FREEZE_SECONDS * 1000);
  },

  async "freeze a node"(scene) {
    if (scene.random.share() < 0.5) {
      (await strike(scene, (node) => (node.freeze(), delay(LONG_FREEZE_SECONDS * 1000)))).wake();
      return;
    }
    const node = scene.random.pick(scene.cluster.nodes);
    node.freeze();
    await delay(scene.random.share() * 4000);
    node.wake();
  },

  "drop sockets"({ bots, random }) {
    for (const bot of bots) if (random.share() < 0.5) bot.drop();
  },
} satisfies Record<string, (scene: Scene) => void | Promise<void>>;

export type FaultName = keyof typeof FAULTS;
