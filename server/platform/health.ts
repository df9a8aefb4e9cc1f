import type { Log } from "./log";
import { type Problem, PROBLEM_SHOWN_MS } from "./problem";

/** `now` and `past` are for the log, `/readyz` and the dashboard. Without Redis a node still serves. */
const OUTAGES = {
  disk_full: {
    now: "The database's disk is full, so nothing can be stored. Free some space.",
    past: "The database's disk was full",
  },
  database_read_only: {
    now: "The database is read-only, so nothing can be stored.",
    past: "The database was read-only",
  },
  database_away: { now: "The database is out of reach.", past: "A node lost the database" },
  redis_away: {
    now: "Redis is out of reach. Nodes serve on, but hear of each other late.",
    past: "A node lost Redis",
  },
};

/** An outage that returns sooner than this is the same one to the log. */
const SETTLED_MS = 3000;

export type OutageKind = keyof typeof OUTAGES;

export const outageMessage = (kind: OutageKind): string => OUTAGES[kind].now;

/** One line for the dashboard. A later report with the same `kind` replaces it. */
export type HealthReport = Pick<Problem, "kind" | "message">;

export interface HealthParts {
  log: Log;
  /** Hands a report to `take` on every node, this one included. */
  announce(report: HealthReport): void;
  onRecovery(awaySeconds: number): void;
}

/** What this node cannot do at present, and what has lately failed on any node. */
export class Health {
  private readonly beganAt = new Map<OutageKind, number>();
  private readonly endsToLog = new Map<OutageKind, NodeJS.Timeout>();
  private readonly reports = new Map<string, HealthReport & { atMs: number }>();

  constructor(private readonly parts: HealthParts) {}

  has(kind: OutageKind): boolean {
    return this.beganAt.has(kind);
  }

  /** Why this node cannot serve, or null if it can. */
  obstacle(): string | null {
    const kind = (Object.keys(OUTAGES) as OutageKind[]).find((one) => one !== "redis_away" && this.has(one));
    return kind ? outageMessage(kind) : null;
  }

  /** Logs an outage once, however often it is met. It may have gone unnoticed for a while. */
  begin(kind: OutageKind, reason: string, unnoticedMs = 0): void {
    if (this.has(kind)) return;
    this.beganAt.set(kind, performance.now() - unnoticedMs);
    clearTimeout(this.endsToLog.get(kind));
    if (!this.endsToLog.delete(kind)) this.parts.log.warn({ outage: kind, reason }, outageMessage(kind));
    this.report({ kind, message: outageMessage(kind) });
  }

  end(kind: OutageKind): void {
    const beganAt = this.beganAt.get(kind);
    if (beganAt === undefined) return;
    this.beganAt.delete(kind);
    const seconds = Math.ceil((performance.now() - beganAt) / 1000);
    const message = `${OUTAGES[kind].past} for ${seconds} s. That is over.`;
    const logEnd = (): void => {
      this.endsToLog.delete(kind);
      this.parts.log.info({ outage: kind }, message);
    };
    this.endsToLog.set(kind, setTimeout(logEnd, SETTLED_MS).unref());
    this.report({ kind, message });
    this.parts.onRecovery(seconds);
  }

  report(report: HealthReport): void {
    this.parts.announce(report);
  }

  take(report: HealthReport): void {
    this.reports.set(report.kind, { ...report, atMs: performance.now() });
  }

  problems(now: Date): Problem[] {
    return [...this.reports.values()].flatMap(({ kind, message, atMs }) => {
      const ageMs = performance.now() - atMs;
      const lasts = this.has(kind as OutageKind);
      if (ageMs > PROBLEM_SHOWN_MS && !lasts) return [];
      const at = new Date(now.getTime() - ageMs).toISOString();
      // Another node's recovery does not end this one's outage.
      return { kind, message: lasts ? outageMessage(kind as OutageKind) : message, at, href: "/admin" };
    });
  }
}
