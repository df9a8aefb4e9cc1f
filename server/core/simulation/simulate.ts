import type { QueueConfig } from "@/server/core/queue-config";
import { replay } from "./replay";
import { summarise } from "./summary";
import type { Arrival, Period, Progress, SimulatedMatch, SimulationSummary } from "./types";

export interface Simulation {
  summary: SimulationSummary;
  matches: SimulatedMatch[];
  passes: number;
}

export interface SimulateOptions {
  /** Called about 200 times. Throwing from it stops the simulation. */
  onProgress?: (progress: Progress) => void;
  /** Without it, the summary is about all arrivals. */
  period?: Period;
}

/** What a queue would make of these arrivals. The same input always gives the same result. */
export function simulate(config: QueueConfig, arrivals: readonly Arrival[], options: SimulateOptions = {}): Simulation {
  const result = replay(config, arrivals, options.onProgress);
  return { summary: summarise(result, options.period), matches: result.matches, passes: result.passes };
}
