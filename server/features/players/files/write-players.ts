import { stringify } from "csv-stringify/sync";
import type { Attributes, AttributeValue } from "@/client/values";
import { isReservedHeader } from "./headers";
import { guardLabel, guardValue } from "./text-guard";

export interface ExportedPlayer {
  id: string;
  name?: string | null;
  /** By queue id. */
  ratings?: Readonly<Record<string, number>>;
  attributes?: Attributes;
  blocked?: readonly string[];
}

function toCell(value: AttributeValue | undefined): string {
  if (value === undefined) return "";
  if (typeof value === "string") return guardValue(value);
  // Sixteen digits in a row would be read back as an account id.
  return typeof value === "number" && Math.abs(value) >= 1e15 ? value.toExponential() : JSON.stringify(value);
}

/** What a CSV file has columns for, besides the id and the name. */
export interface ExportColumns {
  queues: readonly string[];
  attributes: readonly string[];
  blocked: boolean;
}

/** Writes a file piece by piece: `start`, then `rows` any number of times, then `end`. */
export interface PlayerWriter {
  start: string;
  rows(players: readonly ExportedPlayer[]): string;
  end: string;
}

const CSV = { record_delimiter: "windows", quoted_match: /[;\t\r\n]/ } as const;

/** Writes what `readPlayers` reads back. No cell runs as a formula. */
export function csvWriter({ queues, attributes, blocked }: ExportColumns): PlayerWriter {
  const header = [
    "id",
    "name",
    ...queues.map((queue) => `rating.${queue}`),
    ...attributes.map((key) => (isReservedHeader(key) ? `attributes.${key}` : guardLabel(key))),
    ...(blocked ? ["blocked"] : []),
  ];
  const cellsOf = (player: ExportedPlayer): string[] => [
    guardLabel(player.id),
    player.name ? guardLabel(player.name) : "",
    ...queues.map((queue) => toCell(player.ratings?.[queue])),
    ...attributes.map((key) => toCell(player.attributes?.[key])),
    ...(blocked ? [player.blocked?.length ? JSON.stringify(player.blocked) : ""] : []),
  ];
  return {
    // Without the byte-order mark Excel reads the file in the system's code page.
    start: stringify([header], { ...CSV, bom: true }),
    rows: (players) => stringify(players.map(cellsOf), CSV),
    end: "",
  };
}

export function jsonWriter(): PlayerWriter {
  let written = 0;
  const lineOf = ({ id, name, ratings, attributes, blocked }: ExportedPlayer): string =>
    (written++ > 0 ? ",\n" : "") + JSON.stringify({ id, name, ratings, attributes, blocked });
  return { start: "[\n", rows: (players) => players.map(lineOf).join(""), end: "\n]\n" };
}
