import { collectDefaultMetrics, exponentialBuckets, Gauge, Registry } from "prom-client";
import type { Database } from "./database";

export const SECONDS = exponentialBuckets(0.001, 2, 14);
export const byQueue = { labelNames: ["queue"] as const };

/** This node's metrics. Each thing is counted on one node only, so a sum over nodes is right. */
export interface Prometheus {
  /** The options that register a metric of prom-client's here. */
  named(name: string, help: string): { name: string; help: string; registers: Registry[] };
  gauge(name: string, help: string, read: () => number): void;
  read(): Promise<{ contentType: string; body: string }>;
}

export function createPrometheus({ pool }: Database): Prometheus {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  const named: Prometheus["named"] = (name, help) => ({ name: `matchwright_${name}`, help, registers: [registry] });
  const gauge: Prometheus["gauge"] = (name, help, read) => {
    const metric: Gauge = new Gauge({ ...named(name, help), collect: () => metric.set(read()) });
  };
  gauge("database_requests_waiting", "Requests that wait for a free database connection.", () => pool.waitingCount);
  return { named, gauge, read: async () => ({ contentType: registry.contentType, body: await registry.metrics() }) };
}
