import { z } from "zod";
import { LIMITS } from "@/client/limits";
import type { Attributes, Filters, Latencies } from "@/client/values";
import type { Fault } from "./fault";

const headerSchema = z.string().max(LIMITS.attributeTextLength);

/** What a person can tell the reader when a file does not say. */
export const spellingSchema = z.object({
  /** A label such as `windows-1251` or `shift_jis`. A byte-order mark overrules it. */
  encoding: z.string().max(40).optional(),
  decimalMark: z.enum(["point", "comma"]).optional(),
  dateOrder: z.enum(["dmy", "mdy"]).optional(),
  sheet: headerSchema.optional().meta({ description: "The sheet of a workbook to read." }),
  columns: z
    .record(headerSchema, headerSchema)
    .refine(
      (columns) => Object.keys(columns).length <= LIMITS.fileColumns,
      `may have at most ${LIMITS.fileColumns} keys`,
    )
    .optional()
    .meta({
      description:
        "What to take a column for, by its header: `id`, `name`, `rating`, `rating.<queue>`, `blocked`, `attributes.<name>`, `text.<name>` for an attribute kept as text, or `ignore`.",
    }),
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
  /** Ids that exist outside the file, which show where one ends in a list such as `a|b`. */
  knownIds?: readonly string[];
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

/** What a column of the file was taken for. */
export interface ColumnUse {
  header: string;
  /** Written as in the option `columns`. */
  use: string;
  /** The attribute that the header would name, if it can name one. */
  attribute: string | null;
  /** The column's first value. */
  example: string | null;
}

export interface PlayerFile extends Pick<Table, "format" | "sheet"> {
  columns: ColumnUse[];
  /** Ids worth looking for, to read the file again with those that exist as `knownIds`. */
  unsettledIds: string[];
  /** The rows that have no error. */
  players: FilePlayer[];
  /** Whether times were written as dates; `atSeconds` then counts from 1970. */
  timesAreDates: boolean;
  warnings: string[];
  /** The first errors, in the order of the file, and how many there are in all. */
  errors: RowError[];
  errorCount: number;
}

export interface Sheet {
  name: string;
  hidden: boolean;
  /** From row 1 and column A. Dates and booleans are texts. */
  rows: (string | number | Fault)[][];
}

/** A text file's bytes, or a workbook's sheets. */
export type OpenedFile = Uint8Array | Sheet[];

/**
 * A file's cells, before they mean anything. Delimited cells are trimmed texts, a workbook's are those of a `Sheet`, and
 * JSON cells are any JSON value or a `WrittenNumber`.
 */
export interface Table {
  format: "delimited" | "json" | "xlsx";
  delimiter: string | null;
  /** The sheet that was read, among all that have cells. */
  sheet?: { name: string; among: string[] };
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
