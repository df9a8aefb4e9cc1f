import { stringify } from "csv-stringify/sync";
import type { Attributes, AttributeValue } from "@/client/values";
import { isReservedHeader } from "./columns";
import { guardLabel, guardValue } from "./text-guard";

export interface ExportedPlayer {
  id: string;
  name?: string | null;
  /** By queue id. */
  ratings?: Readonly<Record<string, number>>;
  attributes?: Attributes;
  blocked?: readonly string[];
}

function keysOf(players: readonly ExportedPlayer[], group: "ratings" | "attributes"): string[] {
  const keys = new Set<string>();
  for (const player of players) for (const key of Object.keys(player[group] ?? {})) keys.add(key);
  return [...keys].sort();
}

function toCell(value: AttributeValue | undefined): string {
  if (value === undefined) return "";
  if (typeof value === "string") return guardValue(value);
  // Sixteen digits in a row would be read back as an account id.
  return typeof value === "number" && Math.abs(value) >= 1e15 ? value.toExponential() : JSON.stringify(value);
}

function writeCsv(players: readonly ExportedPlayer[]): string {
  const queues = keysOf(players, "ratings");
  const attributes = keysOf(players, "attributes");
  const hasBlocks = players.some((player) => player.blocked?.length);
  const header = [
    "id",
    "name",
    ...queues.map((queue) => `rating.${queue}`),
    ...attributes.map((key) => (isReservedHeader(key) ? `attributes.${key}` : guardLabel(key))),
    ...(hasBlocks ? ["blocked"] : []),
  ];
  const rows = players.map((player) => [
    guardLabel(player.id),
    player.name ? guardLabel(player.name) : "",
    ...queues.map((queue) => toCell(player.ratings?.[queue])),
    ...attributes.map((key) => toCell(player.attributes?.[key])),
    ...(hasBlocks ? [player.blocked?.length ? JSON.stringify(player.blocked) : ""] : []),
  ]);
  // Without the byte-order mark Excel reads the file in the system's code page.
  return stringify([header, ...rows], { bom: true, record_delimiter: "windows", quoted_match: /[;\t\r\n]/ });
}

function writeJson(players: readonly ExportedPlayer[]): string {
  const lines = players.map(({ id, name, ratings, attributes, blocked }) =>
    JSON.stringify({ id, name, ratings, attributes, blocked }),
  );
  return `[\n${lines.join(",\n")}\n]\n`;
}

/** Writes profiles as a file that `readPlayers` reads back. No CSV cell runs as a formula. */
export function writePlayers(players: readonly ExportedPlayer[], format: "csv" | "json"): string {
  return format === "csv" ? writeCsv(players) : writeJson(players);
}
