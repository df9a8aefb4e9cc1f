import anyAscii from "any-ascii";
import { LIMITS } from "@/client/limits";
import { keySchema } from "@/client/values";
import { unguard } from "./text-guard";
import type { ReadOptions } from "./types";

type Field = "id" | "name" | "rating" | "atSeconds" | "leftAtSeconds" | "party" | "blocked";
type Group = "latencies" | "filters" | "ratings" | "attributes";

/** Where a column's values go in a player. */
export type Target = { field: Field; key?: undefined } | { field: Group; key: string };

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

export function isChosen(header: string, { columns = {} }: ReadOptions): boolean {
  return Object.hasOwn(columns, header.trim());
}

/** The use that the person chose for a column, which then stands in for its header. */
export function chosenFor(header: string, options: ReadOptions): string {
  return isChosen(header, options) ? options.columns![header.trim()]! : header;
}

/** A name in the characters that a key may have: `Prénom` is `Prenom`, `Имя` is `Imya`, and `K/D` is `K D`. */
function plainly(name: string): string {
  return anyAscii(name)
    .replace(/['`]/g, "")
    .replace(/[^\w.:@|-]+/g, " ")
    .trim();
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

export function targetFinder(options: ReadOptions): (header: string) => Target | undefined {
  const findDeclared = nameFinder(Object.keys(options.attributes ?? {}));
  const findKnown = nameFinder(options.knownNames ?? []);

  function attribute(name: string): Target | undefined {
    const plain = plainly(name);
    const key = options.attributes
      ? (findDeclared(name) ?? findDeclared(plain))
      : (findKnown(name) ?? findKnown(plain) ?? toCamelCase(plain));
    return key ? { field: "attributes", key } : undefined;
  }

  return (header) => {
    const field = builtInField(header);
    if (field !== "id" && findDeclared(header)) return attribute(header);
    if (field === "rating" && options.ratingsOf) return undefined;
    if (field) return { field };
    const group = splitGroup(header);
    if (!group || group.field === "attributes") return attribute(group?.key ?? header);
    if (group.field === "filters") return { ...group, key: findDeclared(plainly(group.key)) ?? plainly(group.key) };
    if (group.field === "latencies") return { ...group, key: plainly(group.key).replaceAll(" ", "-") };
    if (options.ratingsOf && loosely(group.key) === loosely(options.ratingsOf)) return { field: "rating" };
    return options.attributes ? undefined : { ...group, key: findKnown(group.key) ?? group.key };
  };
}

/** The attribute that a header names when it is taken for one. */
export function attributeNamer(options: ReadOptions): (header: string) => string | null {
  const findTarget = targetFinder(options);
  return (header) => {
    const name = tidyHeader(header.slice(0, LIMITS.attributeTextLength)).replace(/^attributes?\./i, "");
    const plain = toCamelCase(plainly(name));
    return keySchema.safeParse(findTarget(`attributes.${plain}`)?.key).data ?? null;
  };
}

export const tidyHeader = (header: string): string => unguard(header.normalize("NFKC").trim());
