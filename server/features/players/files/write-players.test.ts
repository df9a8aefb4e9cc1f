import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, it } from "vitest";
import { readPlayers } from "./read-players";
import { csvWriter, type ExportedPlayer, jsonWriter } from "./write-players";

function writePlayers(players: ExportedPlayer[], format: "csv" | "json") {
  const keysOf = (group: "ratings" | "attributes") =>
    [...new Set(players.flatMap((one) => Object.keys(one[group] ?? {})))].sort();
  const blocked = players.some((player) => player.blocked?.length);
  const writer =
    format === "csv"
      ? csvWriter({ queues: keysOf("ratings"), attributes: keysOf("attributes"), blocked })
      : jsonWriter();
  return writer.start + writer.rows(players) + writer.end;
}

const awkward = [
  "=1+1",
  "+1",
  "-x",
  "@a",
  "'=1",
  "'Tis",
  "007",
  "1,5",
  "1.234",
  "n/a",
  "Total",
  '["a"]',
  "a;b",
  "TRUE",
  "a\nb",
];
const text = fc.oneof(fc.constantFrom(...awkward), fc.string()).map((value) => value.trimEnd());
const id = fc.oneof(fc.constantFrom("-a", "@b", "007", "Total", "id", "1.5"), fc.stringMatching(/^[\w.:@|-]{1,12}$/));
const number = (most) => fc.double({ min: -most, max: most, noNaN: true }).map((value) => value + 0);
const some = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });
const players = fc.uniqueArray(
  fc.record(
    {
      id,
      name: text.map((name) => name.replace("\n", " ").trim() || null),
      ratings: some({ duel: number(100_000), "Ranked.EU": number(3000) }),
      attributes: some({
        clan: text,
        name: text,
        "-x": text,
        "latency.eu": number(1e20),
        maps: fc.array(text),
        vip: fc.boolean(),
      }),
      blocked: fc.array(id, { maxLength: 3 }),
    },
    { noNullPrototype: true },
  ),
  { selector: (player) => player.id },
);

it.each(["csv", "json"] as const)("reads back the %s that it writes", (format) => {
  const property = fc.property(players, (written) => {
    const file = readPlayers(Buffer.from(writePlayers(written, format)));
    expect(file.errors).toEqual([]);
    expect(
      file.players.map(({ id, name, ratings, attributes, blocked }) => ({ id, name, ratings, attributes, blocked })),
    ).toEqual(written);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

it("writes no cell that a spreadsheet would run", () => {
  const property = fc.property(players, (written) => {
    const cells = parse(writePlayers(written, "csv"), { bom: true }).flat();
    expect(cells.filter((cell) => /^\s*[=+\-@]/.test(cell) && !Number.isFinite(Number(cell)))).toEqual([]);
  });
  fc.assert(property, { seed: 2 });
});
