import type { Actor } from "@/server/core/actor";
import type { Foundation } from "@/server/features/play/foundation";
import { Loop } from "@/server/platform/loop";
import type { Part } from "@/server/platform/platform";
import { BotBackend, type BotBackendDeps } from "./bot-backend";
import { Companions } from "./companions";
import { type BotCount, BotCounts, COUNTS_CHANGED } from "./counts";
import { StandingBots } from "./standing-bots";

export interface Bots extends Part {
  /** Whether the server was started with `--demo`. */
  demo: boolean;
  list(): Promise<BotCount[]>;
  set(actor: Actor, wanted: BotCount): Promise<BotCount>;
}

const TICK_MS = 400;
/** News of a change comes by the cluster. Reading again now and then covers news that was lost, and new regions. */
const RELOAD_MS = 30_000;

/** The server's own bots. One node runs them all, over real connections to itself. */
export function createBots(deps: Foundation & { demo: boolean }): Bots {
  const counts = new BotCounts(deps);
  let stopCompeting: (() => void) | undefined;
  let stopRunning: (() => Promise<void>) | undefined;
  let stopped: Promise<unknown> = Promise.resolve();
  return {
    demo: deps.demo,
    list: () => counts.list(),
    set: (actor, wanted) => counts.set(actor, wanted),
    start() {
      stopCompeting = deps.cluster.compete("bots", {
        onGain: () => void (stopRunning = runBots(deps, counts)),
        onLose: () => void (stopped = Promise.all([stopped, stopRunning?.()])),
      });
    },
    async stop() {
      stopCompeting?.();
      await stopped;
    },
  };
}

function runBots(deps: BotBackendDeps & { demo: boolean }, counts: BotCounts): () => Promise<void> {
  const { cluster, catalog, log } = deps;
  const backend = new BotBackend(deps);
  const standing = new StandingBots(backend, catalog);
  const companions = deps.demo ? new Companions(backend, deps) : null;
  let wanted: BotCount[] = [];
  const reload = new Loop({ name: "bot counts", everyMs: RELOAD_MS, log }, async () => {
    await backend.reloadRegions();
    wanted = await counts.list();
  });
  const tick = new Loop({ name: "bots", everyMs: TICK_MS, log }, async () => {
    standing.follow(wanted);
    await companions?.attend();
  });
  const reloadNow = (): void => void reload.runNow();
  const unsubscribes = [cluster.subscribe(COUNTS_CHANGED, reloadNow), cluster.onResync(reloadNow)];
  return async () => {
    for (const unsubscribe of unsubscribes) unsubscribe();
    await Promise.all([reload.stop(), tick.stop()]);
    standing.disconnect();
    companions?.disconnect();
  };
}
