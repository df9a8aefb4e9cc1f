import { PASS_INTERVAL_MS } from "@/server/core/simulation/pass-interval";

/** A busy queue has its gaps too, so it counts as busy for this long after its last crowded moment. */
const BUSY_FOR_MS = 4 * PASS_INTERVAL_MS;

/**
 * Tells a quiet queue, where a join may start a pass, from a busy one, which gathers its arrivals for the timer.
 *
 * Gathering is of use only when it gives the matcher a choice. So a queue is busy once more tickets than one match
 * needs have joined within a pass's interval and are all still unmatched. Pairs that follow each other leave it quiet.
 */
export class RecentJoins {
  /** Oldest first. */
  private readonly joinedAtMs = new Map<string, number>();
  private busyUntilMs = -Infinity;

  add(ticketIds: readonly string[], playersPerMatch: number, nowMs: number): void {
    for (const [id, atMs] of this.joinedAtMs) {
      if (atMs > nowMs - PASS_INTERVAL_MS) break;
      this.joinedAtMs.delete(id);
    }
    for (const id of ticketIds) this.joinedAtMs.set(id, nowMs);
    if (this.joinedAtMs.size > playersPerMatch) this.busyUntilMs = nowMs + BUSY_FOR_MS;
  }

  removeMatched(ticketIds: readonly string[]): void {
    for (const id of ticketIds) this.joinedAtMs.delete(id);
  }

  isQuiet(nowMs: number): boolean {
    return nowMs >= this.busyUntilMs;
  }
}
