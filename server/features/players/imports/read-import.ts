import { LIMITS } from "@/client/limits";
import type { AttributeDeclarations } from "@/server/core/attributes-schema";
import { builtInField, nameFinder } from "../files/headers";
import { quote, unreadable } from "../files/fault";
import { openPlayerFile, readPlayers } from "../files/read-players";
import type { ColumnUse, DeclaredAttribute, FilePlayer, PlayerFile, Spelling } from "../files/types";
import { type ImportRow, ROWS_PER_CHUNK } from "./import-row";

export interface ImportRequest extends Spelling {
  base64: string;
  /** The queue that a plain `rating` column is for. */
  queue?: string;
  queues: { id: string; attributes: AttributeDeclarations }[];
  /** The names of attributes that profiles have, so that a header in another letter case makes no second one. */
  namesInUse: string[];
  knownIds?: string[];
}

export interface ReadImport extends Pick<
  PlayerFile,
  "columns" | "sheet" | "unsettledIds" | "warnings" | "errors" | "errorCount"
> {
  /** Each is a JSON array of rows: text crosses between threads far faster than objects do. */
  chunks: string[];
}

/** The type of each attribute that the queues agree on, with the values that any of them allows. */
function expectedAttributes(queues: ImportRequest["queues"]): Map<string, DeclaredAttribute> {
  const all = queues.flatMap(({ attributes }) => Object.entries(attributes));
  const expected = new Map<string, DeclaredAttribute>();
  for (const [name, { type }] of new Map(all)) {
    const namesakes = all.flatMap(([other, declared]) => (other === name ? declared : []));
    if (namesakes.some((declared) => declared.type !== type)) continue;
    const listed = namesakes.every(({ values }) => values);
    const values = listed ? [...new Set(namesakes.flatMap((declared) => declared.values ?? []))] : undefined;
    expected.set(name, { type, values });
  }
  return expected;
}

function ratingsReader({ queue, queues }: ImportRequest): (player: FilePlayer) => ImportRow["ratings"] {
  const findQueue = nameFinder(queues.map(({ id }) => id));
  return ({ row, rating, ratings }) => {
    const entries = Object.entries(ratings).map(([written, value]): [string, number] => {
      const id = findQueue(written);
      if (id) return [id, value];
      throw unreadable(
        `Row ${row} has a rating for ${quote(written)}, which is no queue. Create it or rename the column.`,
      );
    });
    if (rating === null) return Object.fromEntries(entries);
    if (!queue)
      throw unreadable(`The column "rating" names no queue. Choose its queue, or rename it "rating.<queue>".`);
    if (entries.some(([id, value]) => id === queue && value !== rating)) {
      throw unreadable(`Row ${row} has two different ratings for ${quote(queue)}. Remove one of the columns.`);
    }
    return Object.fromEntries([...entries, [queue, rating]]);
  };
}

const hasKeys = (record: object): boolean => Object.keys(record).length > 0;

/** A profile has no place for a ticket's columns, so they show as left out. */
function asImported(column: ColumnUse, queues: ImportRequest["queues"]): ColumnUse {
  if (/^(?:party$|latency\.|filter\.)/.test(column.use)) return { ...column, use: "ignore" };
  const queue = column.use.startsWith("rating.") && nameFinder(queues.map(({ id }) => id))(column.use.slice(7));
  return queue ? { ...column, use: `rating.${queue}` } : column;
}

/** A name or a rating under another header would otherwise become an attribute unnoticed. */
function gapsIn(columns: readonly ColumnUse[]): string[] {
  const has = (pattern: RegExp): boolean => columns.some(({ use }) => pattern.test(use));
  const remedy = "If the file has one under another header, choose its use.";
  const times = columns.filter(({ header, use }) => use === "ignore" && builtInField(header)?.endsWith("Seconds"));
  return [
    ...(has(/^name$/) ? [] : [`No name column was found, so new players are named by their id. ${remedy}`]),
    ...(has(/^rating/) ? [] : [`No rating column was found, so no rating is set. ${remedy}`]),
    ...times.map(({ header }) => `The column ${quote(header)} holds a ticket's times, so it is left out.`),
  ];
}

/** Reads a whole file at once, which takes seconds for a large one, so it runs in a worker. */
export async function readImport(request: ImportRequest): Promise<ReadImport> {
  const { base64, queues, encoding, decimalMark, dateOrder, sheet, columns, knownIds } = request;
  if (/[^\w+/=\s-]/.test(base64)) throw unreadable("base64: must be the file's bytes in Base64.");
  const opened = await openPlayerFile(Buffer.from(base64, "base64"), LIMITS.importBytes);
  const { players, warnings, ...file } = readPlayers(opened, {
    ...{ encoding, decimalMark, dateOrder, sheet, columns, knownIds },
    expected: expectedAttributes(queues),
    knownNames: [...request.namesInUse, ...queues.flatMap(({ id, attributes }) => [id, ...Object.keys(attributes)])],
    ignoreTimes: true,
    maxBytes: LIMITS.importBytes,
    maxRows: LIMITS.importRows,
  });
  if (players.some(({ party, latencies, filters }) => party !== null || hasKeys(latencies) || hasKeys(filters))) {
    warnings.push("Parties, pings and filters belong to a ticket, not to a profile, so they are left out.");
  }
  const ratingsOf = ratingsReader(request);
  const rowOf = (player: FilePlayer): ImportRow => {
    const { row, id, name, attributes, blocked } = player;
    const given = { name: name ?? undefined, blocked: blocked.length > 0 ? blocked : undefined };
    return { row, id, attributes, ratings: ratingsOf(player), ...given };
  };
  const chunks: string[] = [];
  for (let first = 0; first < players.length; first += ROWS_PER_CHUNK) {
    chunks.push(JSON.stringify(players.slice(first, first + ROWS_PER_CHUNK).map(rowOf)));
  }
  if (players.length > 0) warnings.push(...gapsIn(file.columns));
  return { ...file, chunks, warnings, columns: file.columns.map((column) => asImported(column, queues)) };
}
