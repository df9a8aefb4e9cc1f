import { errorBodyOf } from "@/components/ui/errors";
import type { Path } from "../../queues/rule-editor/draft";
import { type Fault, faultWithin } from "../../queues/rule-editor/form-context";

/** The sentence to show beside the field at a path, if anything is wrong with it. */
export type FaultAt = (...path: Path) => string | undefined;

export function faultFinder(faults: readonly Fault[]): FaultAt {
  const bare = faults.map(({ path, message }) => ({ path, message: message.replace(/\.$/, "") }));
  return (...path) => faultWithin(bare, path);
}

export const faultsOf = (error: unknown): Fault[] => errorBodyOf(error)?.fields ?? [];
