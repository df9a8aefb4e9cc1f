import { InvalidArgumentError } from "commander";

/** Reads a flag's value as a number within bounds. */
export function numberFrom(least: number, most: number, kind: "number" | "whole number"): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? NaN : Number(text);
    if (value >= least && value <= most && (kind === "number" || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`It must be a ${kind} from ${least} to ${most}.`);
  };
}
