import type { PoolTicket } from "@/server/core/matching/types";
import type { QueueConfig } from "@/server/core/queue-config";
import { everyStage, needsOf } from "@/server/core/rules";
import type { SimulatedMatch } from "./types";

/** Who has played whom in a simulation, for `noRematch` rules. Without such a rule it keeps nothing. */
export class Rematches {
  private readonly windowsMs: number[];
  private readonly playedAtMs = new Map<string, Map<string, number>>();

  constructor(config: QueueConfig) {
    const windows = everyStage(config.rules).flatMap((rule) => needsOf(rule).historySeconds ?? []);
    this.windowsMs = windows.map((seconds) => seconds * 1000);
  }

  record({ teams, atMs }: SimulatedMatch): void {
    if (this.windowsMs.length === 0) return;
    const oldestMs = atMs - Math.max(...this.windowsMs);
    for (const team of teams) {
      const opponents = teams.flatMap((other) => (other === team ? [] : other.map((id) => [id, atMs] as const)));
      for (const id of team) {
        const recent = [...(this.playedAtMs.get(id) ?? [])].filter(([, playedAtMs]) => playedAtMs >= oldestMs);
        this.playedAtMs.set(id, new Map([...recent, ...opponents]));
      }
    }
  }

  /** The ticket with its players' simulated matches added to those they came with. */
  remember(ticket: PoolTicket): PoolTicket {
    if (!ticket.players.some(({ id }) => this.playedAtMs.has(id))) return ticket;
    const players = ticket.players.map((player) => ({
      ...player,
      playedAtMs: { ...player.playedAtMs, ...Object.fromEntries(this.playedAtMs.get(player.id) ?? []) },
    }));
    return { ...ticket, players };
  }

  /** The next time at which two players who both wait may meet again. */
  nextAtMs(pool: Iterable<PoolTicket>, isWaiting: (playerId: string) => boolean, nowMs: number): number {
    let nextMs = Infinity;
    if (this.windowsMs.length === 0) return nextMs;
    for (const { players } of pool) {
      for (const [opponent, atMs] of players.flatMap((player) => Object.entries(player.playedAtMs ?? {}))) {
        if (!isWaiting(opponent)) continue;
        // At the very end of a window the rule may still hold, so the pass after it is taken too.
        const ends = this.windowsMs.flatMap((windowMs) => [atMs + windowMs, atMs + windowMs + 1]);
        nextMs = Math.min(nextMs, ...ends.filter((endMs) => endMs > nowMs));
      }
    }
    return nextMs;
  }
}
