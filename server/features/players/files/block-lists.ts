import { LIMITS } from "@/client/limits";
import { Fault, quote } from "./fault";
import type { Warn } from "./types";
import { listReader, readId, type CellReader } from "./values";

const LONGEST_LIST = LIMITS.blocksPerPlayer * (LIMITS.idLength + 2);

/** `|` stands between the items of a list, but also inside ids such as `auth0|2`. The ids that exist tell which. */
export class BlockLists {
  /** Ids that are not in the file, and would change how a list is read if they existed elsewhere. */
  readonly unsettledIds = new Set<string>();
  /** What stands before the first `|` in the known ids: `auth0`. */
  private readonly providers = new Set<string>();
  private readonly warned = new Set<string>();

  constructor(
    private readonly known: ReadonlySet<string>,
    private readonly warn: Warn,
  ) {
    for (const id of known) if (id.includes("|")) this.providers.add(id.slice(0, id.indexOf("|")));
  }

  reader(): CellReader<string[]> {
    const split = (text: string): string[] => text.split(/[;,]|\s\||\|\s/).flatMap((item) => this.idsIn(item.trim()));
    const read = listReader(readId, LIMITS.blocksPerPlayer, split);
    return (cell) =>
      typeof cell === "string" && cell.length > 2 * LONGEST_LIST
        ? new Fault(`is too long for a list of ${LIMITS.blocksPerPlayer} ids`)
        : read(cell);
  }

  /** How many parts from `start` on make one id, or 0 if nothing tells. */
  private lengthOfId(parts: readonly string[], start: number): number {
    let length = 0;
    let id = parts[start]!;
    for (let end = start + 1; end <= parts.length && id.length <= LIMITS.idLength; id += `|${parts[end++]}`) {
      if (this.known.has(id)) length = end - start;
      else if (this.unsettledIds.size < LIMITS.importRows && !id.includes("\0")) this.unsettledIds.add(id);
    }
    return length < 2 && this.providers.has(parts[start]!) && start + 1 < parts.length ? 2 : length;
  }

  private idsIn(item: string): string[] {
    if (!item.includes("|") || this.known.has(item)) return item ? [item] : [];
    const parts = item.split("|").filter(Boolean);
    const ids: string[] = [];
    let isSettled = false;
    for (let start = 0; start < parts.length;) {
      const length = this.lengthOfId(parts, start);
      isSettled ||= length > 0;
      ids.push(parts.slice(start, (start += length || 1)).join("|"));
    }
    if (!isSettled && item.length <= LIMITS.idLength) {
      this.warnOnce("kept", `${quote(item)} was read as one id. If it is several, put ; between them.`);
      return [item];
    }
    if (ids.length > 1) {
      const advice = `If it is one, write it as a JSON array: ["a|b"].`;
      this.warnOnce("split", `${quote(item)} was read as ${ids.length} ids. ${advice}`);
    }
    return ids;
  }

  private warnOnce(kind: string, message: string): void {
    if (!this.warned.has(kind)) this.warn(`Among the blocked players, ${message}`);
    this.warned.add(kind);
  }
}
