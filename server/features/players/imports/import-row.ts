import { isDeepStrictEqual } from "node:util";
import { LIMITS } from "@/client/limits";
import type { Attributes } from "@/client/values";
import { Refusal } from "@/server/core/refusal";
import { mergeAttributes } from "@/server/features/play/players/profile-steps";

/** Few enough that the players' commands which share a transaction with them hardly wait. */
export const ROWS_PER_CHUNK = 200;

/** What one row of a file asks for. */
export interface ImportRow {
  row: number;
  id: string;
  name?: string;
  attributes: Attributes;
  ratings: Record<string, number>;
  blocked?: string[];
}

/** The part of a profile that an import can change. */
export interface Imported {
  name: string;
  attributes: Attributes;
  ratings: Record<string, number>;
  blocked: string[];
}

export type RowOutcome =
  { effect: "created" | "changed" | "unchanged"; after: Imported } | { effect: "refused"; message: string };

/** What a row does to a profile. The preview and the import itself both go by this. */
export function outcomeOf(row: ImportRow, before: Imported | undefined): RowOutcome {
  const blocked = [...new Set([...(before?.blocked ?? []), ...(row.blocked ?? [])])];
  if (blocked.includes(row.id)) return { effect: "refused", message: "has the player block themselves" };
  if (blocked.length > LIMITS.blocksPerPlayer) {
    return { effect: "refused", message: `would have the player block more than ${LIMITS.blocksPerPlayer} others` };
  }
  try {
    const after = {
      name: row.name ?? before?.name ?? row.id,
      attributes: mergeAttributes(before?.attributes ?? {}, row.attributes),
      ratings: { ...before?.ratings, ...row.ratings },
      blocked,
    };
    return { effect: !before ? "created" : isDeepStrictEqual(before, after) ? "unchanged" : "changed", after };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { effect: "refused", message: `does not fit the profile (${error.message.replace(/\.$/, "")})` };
  }
}
