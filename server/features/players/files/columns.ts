import { LIMITS } from "@/client/limits";
import { idSchema, keySchema } from "@/client/values";
import { quote, unreadable } from "./fault";
import { unguard } from "./text-guard";
import type { ReadOptions, Table, Warn } from "./types";

type Field = "id" | "name" | "rating" | "atSeconds" | "leftAtSeconds" | "party" | "blocked";
type Group = "latencies" | "filters" | "ratings" | "attributes";

/** Where a column's values go in a player. */
export type Target = { field: Field; key?: undefined } | { field: Group; key: string };
export type Column = Target & { header: string; place: number };

const FIELDS = new Map<string, Field>([
  ["id", "id"],
  ["playerid", "id"],
  ["name", "name"],
  ["playername", "name"],
  ["rating", "rating"],
  ["at", "atSeconds"],
  ["leftat", "leftAtSeconds"],
  ["party", "party"],
  ["partyid", "party"],
  ["blocked", "blocked"],
]);

const GROUPS = new Map<string, Group>([
  ["latency", "latencies"],
  ["latencies", "latencies"],
  ["filter", "filters"],
  ["filters", "filters"],
  ["rating", "ratings"],
  ["ratings", "ratings"],
  ["attribute", "attributes"],
  ["attributes", "attributes"],
]);

/** A name without its letter case, spacing or closing full stop. The minus of `A-` or `-1` is not spacing. */
function loosely(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_\p{Cf}]|(?<=\p{L})-(?=.)|\.$/gu, "");
}

/** Finds which of `names` is meant. Names that differ only in case or spacing must be written exactly. */
export function nameFinder(names: readonly string[]): (written: string) => string | undefined {
  const exact = new Set(names);
  const loose = new Map<string, string | undefined>();
  for (const name of exact) loose.set(loosely(name), loose.has(loosely(name)) ? undefined : name);
  return (written) => (exact.has(written) ? written : loose.get(loosely(written)));
}

export function builtInField(header: string): Field | undefined {
  if (header.length > LIMITS.attributeTextLength) return undefined;
  return FIELDS.get(loosely(header).replace(/\((?:s|seconds|utc)\)$/, ""));
}

/** Splits `latency.eu-west`, also when it is typed as `Latency EU West (ms)`. */
function splitGroup(header: string): { field: Group; key: string } | undefined {
  const [, prefix = "", separator = "", rest = ""] = /^([a-z]+)(\s*\.\s*|[\s_:-]+)(.+)$/i.exec(header) ?? [];
  const field = GROUPS.get(prefix.toLowerCase());
  // "Rating history" and "filter_level" are likelier to be attributes than a queue's rating or a filter.
  if (!field || (field !== "latencies" && !separator.includes("."))) return undefined;
  const key = rest.replace(/\s*\(ms\)$/i, "").replace(/\s+/g, "-");
  // A capital in the prefix shows that the header's letter case was not chosen with care.
  return { field, key: prefix === prefix.toLowerCase() ? key : key.toLowerCase() };
}

function toCamelCase(header: string): string {
  return header.includes(" ")
    ? header.toLowerCase().replace(/\s+(.)/g, (_, first: string) => first.toUpperCase())
    : header;
}

/** Whether the reader would take this header for something other than an attribute of that name. */
export function isReservedHeader(header: string): boolean {
  return builtInField(header) !== undefined || splitGroup(header) !== undefined;
}

function targetFinder(options: ReadOptions): (header: string) => Target | undefined {
  const findDeclared = nameFinder(Object.keys(options.attributes ?? {}));
  const findKnown = nameFinder(options.knownNames ?? []);

  function attribute(name: string): Target | undefined {
    const key = options.attributes ? findDeclared(name) : (findKnown(name) ?? toCamelCase(name));
    return key === undefined ? undefined : { field: "attributes", key };
  }

  return (header) => {
    const field = builtInField(header);
    if (field !== "id" && findDeclared(header)) return attribute(header);
    if (field === "rating" && options.ratingsOf) return undefined;
    if (field) return { field };
    const group = splitGroup(header);
    if (!group || group.field === "attributes") return attribute(group?.key ?? header);
    if (group.field === "filters") return { ...group, key: findDeclared(group.key) ?? group.key };
    if (group.field === "latencies") return group;
    if (options.ratingsOf && loosely(group.key) === loosely(options.ratingsOf)) return { field: "rating" };
    return options.attributes ? undefined : { ...group, key: findKnown(group.key) ?? group.key };
  };
}

function checkKey({ field, key, header }: Column): void {
  const issue = key === undefined ? undefined : (field === "ratings" ? idSchema : keySchema).safeParse(key).error;
  if (issue) throw unreadable(`Rename the column ${quote(header)}: ${quote(key)} ${issue.issues[0]!.message}.`);
}

function checkDistinct(columns: readonly Column[]): void {
  const headers = new Map<string, string>();
  for (const { field, key, header } of columns) {
    const earlier = headers.get(`${field} ${key}`);
    if (earlier) throw unreadable(`The columns ${quote(earlier)} and ${quote(header)} mean the same. Remove one.`);
    headers.set(`${field} ${key}`, header);
  }
}

function isLeftUnread(field: Column["field"], { ignoreNames = false, ignoreTimes = false }: ReadOptions): boolean {
  return (ignoreNames && field === "name") || (ignoreTimes && field.endsWith("Seconds"));
}

/** Gives each header its meaning, and warns of those that have none. */
export function readColumns(table: Table, options: ReadOptions, warn: Warn): Column[] {
  const findTarget = targetFinder(options);
  const columns: Column[] = [];
  const unknown: string[] = [];
  table.headers.forEach((header, place) => {
    const isName = header.trim() !== "" && header.length <= LIMITS.attributeTextLength;
    const target = isName ? findTarget(unguard(header.normalize("NFKC").trim())) : undefined;
    if (target) columns.push({ ...target, header, place });
    else if (header) unknown.push(quote(header));
    else if (table.rows.some(({ cells }) => cells[place])) unknown.push(`number ${place + 1} (no name)`);
  });
  columns.forEach(checkKey);
  // In JSON each player has their own keys, so two spellings of one key are no clash.
  if (table.delimiter !== null) checkDistinct(columns);
  if (options.ratingsOf && !columns.some(({ field }) => field === "rating")) {
    throw unreadable(`The file has no column ${quote(`rating.${options.ratingsOf}`)}.`);
  }
  if (unknown.length > 0) warn(`Ignored the unknown column${unknown.length > 1 ? "s" : ""} ${unknown.join(", ")}.`);
  return columns.filter(({ field }) => !isLeftUnread(field, options));
}
