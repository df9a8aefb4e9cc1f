import { z } from "zod";

const SYMBOLS = [">", ">=", "<", "<=", "==", "!="] as const;
export type Operator = (typeof SYMBOLS)[number];

const WORDS = {
  gt: ">",
  gte: ">=",
  lt: "<",
  lte: "<=",
  eq: "==",
  ne: "!=",
  "=": "==",
  above: ">",
  below: "<",
} as const;

/** Takes a symbol or a word, and gives the symbol. */
export const operatorSchema = z
  .enum([...SYMBOLS, ...(Object.keys(WORDS) as (keyof typeof WORDS)[])], {
    error: `must be one of ${SYMBOLS.join(" ")}`,
  })
  .transform((name): Operator => (name in WORDS ? WORDS[name as keyof typeof WORDS] : (name as Operator)))
  .pipe(z.enum(SYMBOLS));

/** Only two numbers have an order. */
export function compare(left: unknown, op: Operator, right: unknown): boolean {
  if (op === "==") return left === right;
  if (op === "!=") return left !== right;
  if (typeof left !== "number" || typeof right !== "number") return false;
  return { ">": left > right, ">=": left >= right, "<": left < right, "<=": left <= right }[op];
}
