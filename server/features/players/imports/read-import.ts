import { LIMITS } from "@/client/limits";
import type { AttributeDeclarations } from "@/server/core/attributes-schema";
import { nameFinder } from "../files/columns";
import { quote, unreadable } from "../files/fault";
import { readPlayers } from "../files/read-players";
import type { DeclaredAttribute, FilePlayer, PlayerFile, Spelling } from "../files/types";
import { type ImportRow, ROWS_PER_CHUNK } from "./import-row";

export interface ImportRequest extends Spelling {
  base64: string;
  /** The queue that a plain `rating` column is for. */
  queue?: string;
  queues: { id: string; attributes: AttributeDeclarations }[];
  /** The names of attributes that profiles have, so that a header in another letter case makes no second one. */
  namesInUse: string[];
}

export interface ReadImport extends Pick<PlayerFile, "warnings" | "errors" | "errorCount"> {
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

/** Reads a whole file at once, which takes seconds for a large one, so it runs in a worker. */
export function readImport(request: ImportRequest): ReadImport {
  const { base64, queues, encoding, decimalMark, dateOrder } = request;
  if (/[^\w+/=\s-]/.test(base64)) throw unreadable("base64: must be the file's bytes in Base64.");
  const { players, warnings, errors, errorCount } = readPlayers(Buffer.from(base64, "base64"), {
    ...{ encoding, decimalMark, dateOrder },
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
  return { chunks, warnings, errors, errorCount };
}
