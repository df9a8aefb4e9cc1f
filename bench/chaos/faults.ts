import { setTimeout as delay } from "node:timers/promises";
import type { Random } from "@/server/core/random";
import type { ClusterNode, TestCluster } from "@/tests/support/cluster";
import { type Bot, QUEUE } from "./bot";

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
  /** For each time that the queue's owner was killed, or frozen for long: how soon the other node had it. */
  takeoverSeconds: number[];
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
