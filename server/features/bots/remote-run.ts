import { setTimeout as pause } from "node:timers/promises";
import type { PlayerState, PlayerStatus } from "@/client";
import { matchSize } from "@/server/core/queue-config";
import { Random } from "@/server/core/random";
import { Refusal } from "@/server/core/refusal";
import { Bot } from "./bot";
import { BotGroup } from "./bot-group";
import { RemoteApi } from "./remote-api";
import { backendVisitors, guestVisitors } from "./remote-players";

export interface RemoteRunOptions {
  url: string;
  queue: string;
  count: number;
  key?: string;
  seed: number;
  acceptRate: number;
  matchSeconds: number;
  /** Ends the run. */
  signal: AbortSignal;
  onTally(tally: Tally): void;
  /** Each warning comes once. */
  onWarning(message: string): void;
}

export interface Tally extends Record<PlayerStatus, number> {
  connected: number;
  /** Matches that ended with a result. */
  finished: number;
}

const TICK_MS = 200;
const FAREWELL_MS = 5000;
const LONG_WAIT_MS = 20_000;
const MOST_WARNINGS = 20;
/** Matches that end at about the same time; enough to count each once though all its bots tell of it. */
const RESULTS_REMEMBERED = 10_000;

/** Runs bots against a server until `signal` aborts, then takes them out of their queues and matches. */
export async function runRemotely(options: RemoteRunOptions): Promise<Tally> {
  const { url, queue, count, key, seed, signal } = options;
  const players = await (key ? backendVisitors : guestVisitors)({ api: new RemoteApi(url, key, signal), queue, seed });
  const observer = new Observer(options.onWarning);
  const { min } = matchSize(players.venue.config);
  if (count < min) observer.warn(`A match in "${queue}" takes ${min} players, so ${count} must wait for others.`);

  const habits = {
    acceptRate: options.acceptRate,
    matchSeconds: options.matchSeconds,
    answerSeconds: 0.4,
    restSeconds: 0.5,
  };
  let fatal: Refusal | undefined;
  const group = new BotGroup((index) => {
    const enlisted = players.enlist(index);
    const getToken = (): Promise<string> =>
      enlisted.getToken().catch((error: unknown) => {
        if (error instanceof Refusal && error.code !== "unavailable") fatal ??= error;
        throw error;
      });
    const random = new Random(Math.imul(seed, 65_537) + index);
    const listeners = {
      onState: (state: PlayerState) => observer.read(state),
      onError: (error: unknown) => observer.fault(error),
    };
    return new Bot({ url, queue, habits, random, ...enlisted, getToken, ...listeners });
  });

  while (!signal.aborted && !fatal) {
    group.resize(count);
    await pause(TICK_MS);
    const tally = observer.tally(group.all());
    if (!fatal) observer.flush();
    options.onTally(tally);
  }
  await dismiss(group);
  if (fatal) throw fatal;
  return observer.tally([]);
}

async function dismiss(group: BotGroup): Promise<void> {
  for (const bot of group.all()) bot.retire("now");
  const isOnline = (bot: Bot): boolean => bot.client.connection.status === "connected";
  const untilMs = performance.now() + FAREWELL_MS;
  while (group.all().some(isOnline) && performance.now() < untilMs) await pause(20);
  group.disconnect();
}

/** What the bots have seen. */
class Observer {
  private readonly results = new Set<string>();
  private readonly known = new Set<string>();
  private readonly warned = new Set<string>();
  private readonly unsaid: string[] = [];
  private finished = 0;

  constructor(private readonly say: (message: string) => void) {}

  read({ player, lastResult }: PlayerState): void {
    // A reused bot's first state can hold the result of an earlier run.
    const isFirst = !this.known.has(player.id);
    this.known.add(player.id);
    if (lastResult?.status !== "finished" || this.results.has(lastResult.matchId)) return;
    this.results.add(lastResult.matchId);
    if (this.results.size > RESULTS_REMEMBERED) this.results.delete(this.results.values().next().value!);
    if (!isFirst) this.finished++;
  }

  fault(error: unknown): void {
    this.warn((error as { message?: string }).message ?? String(error));
  }

  warn(message: string): void {
    if (this.warned.has(message) || this.warned.size >= MOST_WARNINGS) return;
    this.warned.add(message);
    this.unsaid.push(message);
  }

  flush(): void {
    for (const message of this.unsaid.splice(0)) this.say(message);
  }

  tally(bots: readonly Bot[]): Tally {
    const tally: Tally = { connected: 0, idle: 0, queued: 0, ready_check: 0, in_match: 0, finished: this.finished };
    for (const { client } of bots) {
      if (!client.state || client.connection.status !== "connected") continue;
      tally.connected++;
      tally[client.state.status]++;
      const { ticket } = client.state;
      if (ticket && this.finished === 0 && client.nowMs() - Date.parse(ticket.since) > LONG_WAIT_MS) {
        this.warn(`A bot has waited for ${LONG_WAIT_MS / 1000} s. It is told: "${ticket.hint.reason}".`);
      }
    }
    return tally;
  }
}
