import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc") as () => void;

const ROUNDS = { warmUp: 4, timed: 15, time: timeOnce };

/** Does the untimed set-up, and returns the work to time. */
export type Contender = () => () => unknown;

export function timeOnce(work: () => unknown): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

export function cpuTimeOnce(work: () => unknown): number {
  const start = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

/** Each contender's median time in ms. They take turns, so that a busy moment of the machine falls on all alike. */
export function race<Name extends string>(
  contenders: Record<Name, Contender>,
  { warmUp, timed, time } = ROUNDS,
): Record<Name, number> {
  const entries = Object.entries<Contender>(contenders).map(([name, prepare]) => ({
    name,
    prepare,
    times: [] as number[],
  }));
  for (let round = 0; round < warmUp + timed; round++) {
    for (const { prepare, times } of entries) {
      const ms = time(prepare());
      if (round >= warmUp) times.push(ms);
    }
  }
  const medians = entries.map(({ name, times }) => [name, times.sort((a, b) => a - b)[timed >> 1]]);
  return Object.fromEntries(medians) as Record<Name, number>;
}

function bytesInUse(): number {
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** The memory that `build` keeps, and what `use` has added on top at the moment it returns, its garbage included. */
export function measureBytes<T>(build: () => T, use: (built: T) => unknown): { kept: number; added: number } {
  const settle = (): number => (collectGarbage(), collectGarbage(), bytesInUse());
  const start = settle();
  const built = build();
  const kept = settle() - start;
  use(built);
  return { kept, added: bytesInUse() - start - kept };
}

/** Prints each figure beside its target, and remembers whether any missed. */
export class Report {
  missed = 0;

  heading(text: string): void {
    console.log(`\n${text}`);
  }

  note(text: string): void {
    console.log(`        ${text}`);
  }

  target(isMet: boolean, text: string): void {
    if (!isMet) this.missed++;
    console.log(`  ${isMet ? "ok  " : "MISS"}  ${text}`);
  }
}
