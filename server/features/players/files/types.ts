import { z } from "zod";
import type { Attributes, Filters, Latencies } from "@/client/values";

/** What a person can tell the reader when a file does not say. */
export const spellingSchema = z.object({
  /** A label such as `windows-1251` or `shift_jis`. A byte-order mark overrules it. */
  encoding: z.string().max(40).optional(),
  decimalMark: z.enum(["point", "comma"]).optional(),
  dateOrder: z.enum(["dmy", "mdy"]).optional(),
});
export type Spelling = z.infer<typeof spellingSchema>;

export interface DeclaredAttribute {
  type: "number" | "choice" | "text" | "list";
  values?: readonly string[] | undefined;
}

export interface ReadOptions extends Spelling {
  /** A queue's attributes. They type the values, and other columns are ignored. Without them, types are inferred. */
  attributes?: Readonly<Record<string, DeclaredAttribute>>;
  /** Without `attributes`: types that some columns of a delimited file should have. A value that does not fit only warns. */
  expected?: ReadonlyMap<string, DeclaredAttribute>;
  /** Attribute names and queue ids in use, which headers then match in any letter case or spacing. */
  knownNames?: readonly string[];
  /** Reads the column `rating.<queue>` of this queue as `rating`. */
  ratingsOf?: string;
  /** Leaves `at` and `leftAt` unread, where a badly written time should not matter. */
  ignoreTimes?: boolean;
  /** The same for `name`. */
  ignoreNames?: boolean;
  /** Lets an id come back at another `at`, as it does in a log of arrivals. */
  allowReturns?: boolean;
  maxBytes?: number;
  maxRows?: number;
}

/** One row of a player file. Null means that the file gave no value. */
export interface FilePlayer {
  /** The spreadsheet's row, the line of JSON Lines, or the place in a JSON array; the first is 1. */
  row: number;
  id: string;
  name: string | null;
  rating: number | null;
  /** By queue id. */
  ratings: Record<string, number>;
  atSeconds: number | null;
  /** When the player gave up waiting, on the clock of `atSeconds`. */
  leftAtSeconds: number | null;
  party: string | null;
  latencies: Latencies;
  attributes: Attributes;
  filters: Filters;
  blocked: string[];
}

export interface RowError {
  row: number;
  column: string | null;
  message: string;
}

export interface PlayerFile {
  format: "delimited" | "json";
  /** The rows that have no error. */
  players: FilePlayer[];
  /** Whether times were written as dates; `atSeconds` then counts from 1970. */
  timesAreDates: boolean;
  warnings: string[];
  /** The first errors, in the order of the file, and how many there are in all. */
  errors: RowError[];
  errorCount: number;
}

/** A file's cells, before they mean anything. Delimited cells are trimmed texts; JSON cells are any JSON value. */
export interface Table {
  /** Null for JSON. */
  delimiter: string | null;
  headers: string[];
  rows: TableRow[];
}

export interface TableRow {
  row: number;
  cells: unknown[];
  /** Why the row as a whole cannot be read. */
  fault?: string;
}

export type Warn = (message: string) => void;
