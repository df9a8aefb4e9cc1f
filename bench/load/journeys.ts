import { setTimeout as delay } from "node:timers/promises";
import type { Acknowledgement, PlayerState } from "@/client/protocol";
import type { Client } from "./clients";

export const JOURNEY_QUEUE = "load";

/** Every pair fits, so that throughput is the server's and not the rules'. The matcher still has to pick close ones. */
export const JOURNEY_CONFIG = {
  teams: [{ name: "side", count: 2, size: 1 }],
  rules: [{ id: "skill", type: "spread", attribute: "rating", max: 5000, weight: 1 }],
};

const PACING_MS = 5;

/** Takes clients through join, accept and report, again and again. */
export class Journeys {
  acknowledged = 0;
  refused = 0;
  completed = 0;
  /** For each player, from the later join in their match to their ready check. */
  promptMs: number[] = [];
  private readonly idle: Client[];
  private readonly joinedAt = new Map<Client, number>();
  private readonly firstPrompted = new Map<string, { joinedAt: number; promptedAt: number }>();
  private flatOut = false;

  constructor(private readonly clients: readonly Client[]) {
    this.idle = [...clients];
    for (const client of clients) {
      let status: PlayerState["status"] = "idle";
      client.socket.on("state", (state: PlayerState) => {
        if (state.status !== status) this.step(client, state);
        status = state.status;
      });
    }
  }

  /** Each player joins again as soon as their match has ended. */
  async runFlatOut(seconds: number): Promise<void> {
    this.flatOut = true;
    for (const client of this.idle.splice(0)) this.join(client);
    await delay(seconds * 1000);
  }

  /** Starts no new journey, and resolves once at most one player, who has no opponent, is still on one. */
  async finish(): Promise<void> {
    this.flatOut = false;
    const giveUp = AbortSignal.timeout(60_000);
    while (this.idle.length < this.clients.length - 1) await delay(PACING_MS, undefined, { signal: giveUp });
  }

  /** Players join at a steady rate, however the server is doing. `beforeJoin` may hold one back. */
  async runPaced(perSecond: number, seconds: number, beforeJoin?: (client: Client) => Promise<void>): Promise<void> {
    this.flatOut = false;
    const startedAt = performance.now();
    for (let joined = 0; performance.now() - startedAt < seconds * 1000; await delay(PACING_MS)) {
      const due = Math.floor(((performance.now() - startedAt) / 1000) * perSecond) - joined;
      for (const client of this.idle.splice(0, due)) {
        if (beforeJoin) void beforeJoin(client).then(() => this.join(client));
        else this.join(client);
      }
      joined += due;
    }
  }

  private step(client: Client, { status, match }: PlayerState): void {
    if (status === "ready_check" && match) {
      this.notePrompt(client, match.id);
      this.send(client, "match:accept", { matchId: match.id });
    } else if (status === "in_match" && match) {
      const ranks = match.id.charCodeAt(match.id.length - 1) % 2 === 0 ? [1, 2] : [2, 1];
      this.send(client, "match:report", { matchId: match.id, ranks });
    } else if (status === "idle") {
      this.completed++;
      if (this.flatOut) this.join(client);
      else this.idle.push(client);
    }
  }

  private join(client: Client): void {
    this.joinedAt.set(client, performance.now());
    this.send(client, "queue:join", { queue: JOURNEY_QUEUE });
  }

  private notePrompt(client: Client, matchId: string): void {
    const own = { joinedAt: this.joinedAt.get(client) ?? 0, promptedAt: performance.now() };
    const other = this.firstPrompted.get(matchId);
    if (!other) return void this.firstPrompted.set(matchId, own);
    this.firstPrompted.delete(matchId);
    const secondJoin = Math.max(own.joinedAt, other.joinedAt);
    this.promptMs.push(other.promptedAt - secondJoin, own.promptedAt - secondJoin);
  }

  private send({ socket }: Client, command: string, input: object): void {
    socket.emit(command, input, (answer: Acknowledgement) => (answer.ok ? this.acknowledged++ : this.refused++));
  }
}
