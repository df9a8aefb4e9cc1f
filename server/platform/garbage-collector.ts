import { availableParallelism } from "node:os";
import { setFlagsFromString } from "node:v8";

/** V8 collects young objects on several threads at once. With no core to spare, they only take PostgreSQL's time. */
export function fitCollectorToCores(): void {
  if (availableParallelism() <= 2) setFlagsFromString("--no-parallel-scavenge");
}
