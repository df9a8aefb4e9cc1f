import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { attributesSchema, idSchema } from "@/client/values";
import { Refusal } from "@/server/core/refusal";
import { readPlayers, refuseRowErrors } from "./read-players";

const attributes = {
  playStyle: { type: "choice", values: ["casual", "try-hard"] },
  maps: { type: "list", values: ["dust", "inferno"] },
  level: { type: "number" },
  clan: { type: "text" },
} as const;

const read = (content, options = {}) =>
  readPlayers(typeof content === "string" ? Buffer.from(content) : content, options);
const withoutRows = (file) => file.players.map((player) => ({ ...player, row: 0 }));

const ROWS = [
  ["id", "name", "rating", "at", "playStyle", "latency.eu-west"],
  ["ana", "Zoë", "1510.5", "0.25", "casual", "30"],
  ["bo", "Bo", "1490", "12", "try-hard", "45"],
];
const table = (delimiter = ",", end = "\n") => ROWS.map((row) => row.join(delimiter)).join(end) + end;
const CSV = table();
const OBJECTS = [
  { id: "ana", name: "Zoë", rating: 1510.5, at: 0.25, playStyle: "casual", "latency.eu-west": 30 },
  { ID: "bo", name: "Bo", rating: "1490", at: 12, attributes: { playStyle: "try-hard" }, latencies: { "eu-west": 45 } },
];

it("reads every kind of column", () => {
  const file = read(
    "id,name,rating,at,leftAt,party,latency.eu,playStyle,maps,level,clan,filter.quest,filter.rating,blocked\n" +
      "ana,Ana,1510,3,9,red,30 ms,casual,dust|inferno,7,007,ring,1400..,bo;cy\nbo,,,,,,,,,,,,,",
    { attributes },
  );
  expect(file.players[0]).toEqual({
    row: 2,
    id: "ana",
    name: "Ana",
    rating: 1510,
    ratings: {},
    atSeconds: 3,
    leftAtSeconds: 9,
    party: "red",
    latencies: { eu: 30 },
    attributes: { playStyle: "casual", maps: ["dust", "inferno"], level: 7, clan: "007" },
    filters: { quest: "ring", rating: { min: 1400 } },
    blocked: ["bo", "cy"],
  });
  expect(file.players[1]).toMatchObject({ row: 3, id: "bo", name: null, rating: null, atSeconds: null, party: null });
  expect([file.errors, file.warnings]).toEqual([[], []]);
});

describe("files as people save them", () => {
  const expected = withoutRows(read(CSV, { attributes }));

  it.each([
    ["a byte-order mark", `\uFEFF${CSV}`],
    ["UTF-16 with tabs", Buffer.from(`\uFEFF${table("\t", "\r\n")}`, "utf16le")],
    ["big-endian UTF-16 with no mark", Buffer.from(CSV, "utf16le").swap16()],
    ["a Western code page", Buffer.from(CSV, "latin1")],
    ["old Mac line ends", table(",", "\r")],
    ["semicolons and decimal commas", table(";").replace(/(\d)\.(\d)/g, "$1,$2")],
    ["Excel's sep line", `sep=;\n${table(";")}`],
    ["spaces before quoted cells", ROWS.map((row) => row.map((cell) => `"${cell}"`).join(", ")).join("\n")],
    ["a title and export details", `Players, May\nID,48213\n\n${CSV}`],
    ["empty rows and a totals row", `${CSV.replace("\nbo", "\n  \n,,,\nbo")}Total,,3000,,,\n`],
    ["a row of units", CSV.replace("\nana", "\n,,points,s,,ms\nana")],
    ["a repeated header", CSV.replace("\nbo", `\n${ROWS[0]}\nbo`)],
    ["headers in words", CSV.replace(/.*/, "Player ID, NAME ,Rating,At (s),Play Style,Latency EU West (ms)")],
    ["choices in another case or spacing", CSV.replace("casual", " CASUAL.").replace("try-hard", "Try Hard")],
    ["decomposed accents", CSV.normalize("NFD")],
    ["thousands and full-width digits", CSV.replace("1510.5", '"1,510.5"').replace("1490", "１４９０")],
    ["a code fence", `\`\`\`csv\n${CSV}\`\`\`\n`],
    ["JSON", JSON.stringify(OBJECTS, null, 2)],
    ["a JSON page", JSON.stringify({ items: OBJECTS, nextCursor: null })],
    ["JSON Lines", OBJECTS.map((object) => JSON.stringify(object)).join("\r\n\r\n")],
  ])("reads %s", (_, content) => {
    const file = read(content, { attributes });
    expect(file.errors).toEqual([]);
    expect(withoutRows(file)).toEqual(expected);
  });
});

describe("encodings", () => {
  const named = (...bytes) => Buffer.concat([Buffer.from("id,name\na,"), Buffer.from(bytes)]);

  it("says when it takes a file for windows-1252", () => {
    const file = read(named(0x4f, 0x92, 0x4e, 0x80));
    expect(file.players[0].name).toBe("O’N€");
    expect(file.warnings[0]).toContain('read as windows-1252: line 2 has "O’N€"');
  });

  it("asks for any other code page", () => {
    const cyrillic = named(0xc8, 0xe2, 0xe0, 0xed);
    expect(() => read(cyrillic)).toThrow(/Line 2 is not valid UTF-8.*set the encoding/);
    expect(read(cyrillic, { encoding: "cp1251" }).players[0].name).toBe("Иван");
    expect(() => read(cyrillic, { encoding: "klingon" })).toThrow('The encoding "klingon" is not supported');
  });

  it("does not mangle a UTF-8 file for one stray byte", () => {
    expect(() => read(named(0xc3, 0xab, 0x0a, 0x62, 0x2c, 0xeb))).toThrow("Line 3 is not valid UTF-8");
  });
});

describe("numbers", () => {
  it.each([
    ['id,rating\na,"1,234"\nb,"1,500.5"', 1234],
    ["id;rating;at\na;1.234;0,5", 1234],
    ["id;rating\na;1,234\nb;2,5", 1.234],
    ["id,rating\na,1.234", 1.234],
    ["id;rating\na;1\u00a0234,5", 1234.5],
    ["id,rating\na,1.5E+03", 1500],
  ])("reads %j as %d", (content, rating) => expect(read(content).players[0].rating).toBe(rating));

  it("names an ambiguous number, and takes an option for it", () => {
    const content = "id;rating\na;1.234";
    expect(() => refuseRowErrors(read(content))).toThrow(
      /Row 2, column "rating": "1.234" is 1.234 .* 1234 .* decimal mark/,
    );
    expect(read(content, { decimalMark: "comma" }).players[0].rating).toBe(1234);
    expect(read("id;rating\na;1,5", { decimalMark: "point" }).errorCount).toBe(1);
  });

  it.each(["NaN", "Infinity", "1e999", "0x10", "#DIV/0!", "about 5", "1.2.3", "200000"])(
    "refuses the rating %s",
    (cell) => {
      expect(read(`id,rating\na,${cell}`).errors).toMatchObject([{ row: 2, column: "rating" }]);
    },
  );

  it("says when n/a counts as empty", () => {
    const file = read("id,latency.eu\na,N/A");
    expect(file.players[0].latencies).toEqual({});
    expect(file.warnings).toEqual(['In the column "latency.eu", "N/A" counts as empty.']);
  });
});

describe("times", () => {
  it.each([
    "2025-05-13T18:30:00Z",
    "2025-05-13 18:30",
    "2025-05-14T00:00:00.000+05:30",
    "2025-05-13 14:30:00 -0400",
    "2025/5/13 18:30:00 UTC",
    "20250513T183000Z",
    "13.05.2025 18:30",
    "13/05/25 18:30",
    "5/13/2025 6:30:00 PM",
    "13-May-2025 18:30",
    "May 13th, 2025 at 6:30 pm",
    "Tue, 13 May 2025 18:30:00 GMT",
    "2025年5月13日 18:30",
    "1747161000",
    "1747161000000",
  ])("reads %s", (cell) => {
    expect(read(`id\tat\na\t${cell}`).players[0]?.atSeconds).toBe(Date.UTC(2025, 4, 13, 18, 30) / 1000);
  });

  it("names an ambiguous date, unless an option or another row settles it", () => {
    const content = "id,at\na,01/02/2025\nb,02/02/2025";
    expect(read(content).errors).toMatchObject([{ row: 2, message: expect.stringContaining("set the date order") }]);
    expect(read(content, { dateOrder: "mdy" }).players[0].atSeconds).toBe(Date.UTC(2025, 0, 2) / 1000);
    expect(read(`${content}\nc,13/02/2025`).players[0].atSeconds).toBe(Date.UTC(2025, 1, 1) / 1000);
    expect(read(content, { ignoreTimes: true }).errorCount).toBe(0);
  });

  it.each(["2025-02-30", "2025-05-01 25:00", "2025-05-01 10:00 EST", "soon"])("refuses %s", (cell) => {
    expect(read(`id,at\na,${cell}`).errors[0].message).toContain("is not a time");
  });

  it("refuses seconds mixed with dates", () => {
    expect(read("id,at\na,5\nb,2025-05-01").errors).toMatchObject([{ row: 3, column: "at" }]);
  });
});

describe("columns", () => {
  it("ignores those that a queue does not declare, with a warning", () => {
    const file = read("id,colour,level\na,red,3", { attributes });
    expect(file.players[0].attributes).toEqual({ level: 3 });
    expect(file.warnings).toEqual(['Ignored the unknown column "colour".']);
  });

  it("infers types when there is no queue", () => {
    const content = 'id,Rating.Duel,Hours Played,zip,clan,maps\na,1600,12.5,01234,7,"[""dust""]"\nb,,3,90210,Owls,';
    const [a, b] = read(content, { knownNames: ["DUEL"] }).players;
    expect(a).toMatchObject({ ratings: { DUEL: 1600 } });
    expect(a.attributes).toEqual({ hoursPlayed: 12.5, zip: "01234", clan: "7", maps: ["dust"] });
    expect(b.attributes).toEqual({ hoursPlayed: 3, zip: "90210", clan: "Owls" });
  });

  it("takes one queue's ratings from an export", () => {
    const content = '{"id":1,"ratings":{"duel":{"rating":1600},"squads":1400}}';
    expect(read(content, { attributes, ratingsOf: "duel" }).players).toMatchObject([{ id: "1", rating: 1600 }]);
    expect(() => read(content, { attributes, ratingsOf: "solo" })).toThrow('no column "rating.solo"');
  });
});

it("answers any damaged file with players, row errors or a refusal", () => {
  const damage = fc.tuple(fc.nat(200), fc.nat(3), fc.constantFrom(..."\",;\t\n\r{}[]:.-'\0é", "..", "null", "1e9"));
  const property = fc.property(
    fc.constantFrom(CSV, JSON.stringify(OBJECTS)),
    fc.array(damage),
    fc.boolean(),
    (text, cuts, typed) => {
      const damaged = cuts.reduce((all, [at, length, put]) => all.slice(0, at) + put + all.slice(at + length), text);
      let players = [];
      try {
        ({ players } = read(damaged, typed ? { attributes } : {}));
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
      }
      return players.every(
        (player) => idSchema.safeParse(player.id).success && attributesSchema.safeParse(player.attributes).success,
      );
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

describe("bad rows", () => {
  it("are listed by row and left out", () => {
    const rows = ["a,casual", "b,sweaty", ",casual", "a,casual", "c d,casual", "e,casual,extra", "7.65612E+16,", "f,"];
    const file = read(`Title\n\nid,playStyle\n${rows.join("\n")}`, { attributes });
    expect(file.players.map(({ id }) => id)).toEqual(["a", "f"]);
    expect(file.errors.map(({ row, message }) => `${row} ${message}`)).toEqual([
      '5 "sweaty" is not one of "casual", "try-hard"',
      "6 has no id",
      '7 "a" is a duplicate: it is already on row 4',
      expect.stringMatching(/^8 "c d" must be 1 to 64/),
      expect.stringMatching(/^9 has 3 cells, but the header has 2/),
      expect.stringMatching(/^10 .* a spreadsheet has rounded/),
    ]);
  });

  it("include broken lines of JSON Lines and ids that are fractions", () => {
    const file = read('{"id":"a"}\n{"id":"b",}\n{"id":1.5}\n[]');
    expect(file.errors.map(({ row }) => row)).toEqual([2, 3, 4]);
    expect(file.errors[0].message).toBe("not valid JSON at line 2, column 11: remove the comma before }");
  });

  it("are all counted, though only the first are kept", () => {
    const file = read(`id\n${"not an id\n".repeat(1500)}`);
    expect([file.errors.length, file.errorCount]).toEqual([1000, 1500]);
  });
});

it.each([
  ["", "The file is empty."],
  ["name,rating\nAna,1500", 'No header row has an "id" column. The file begins with "name,rating".'],
  ["id,rating,Rating\na,1,2", 'The columns "rating" and "Rating" mean the same'],
  ['id,name\na,Ana\n\nb,"Bo\nc,Cy', "Row 4 opens a quote that is never closed"],
  ["id,__proto__\na,1", 'Rename the column "__proto__"'],
  ['[{"id":"a","latency":{"__proto__":5}}]', 'Rename the column "latency.__proto__"'],
  ['[\n{"id":"a","rating":NaN}]', 'line 2, column 20: "NaN" is neither a number nor a text'],
  ["PK\u0003\u0004", "The file is a workbook or a zip archive"],
])("refuses the file %j", (content, message) => expect(() => read(content)).toThrow(message));

it("keeps to the caller's limits", () => {
  expect(() => read(`id${"\n".repeat(500)}a`, { maxRows: 10 })).toThrow("more than 120 lines");
  expect(read(CSV + ",,,,,\r\n".repeat(500), { maxRows: 10 }).players).toHaveLength(2);
  const everNewKeys = JSON.stringify(Array.from({ length: 200 }, (_, n) => ({ id: n, [`k${n}`]: 1 })));
  expect(() => read(everNewKeys, { maxBytes: 8192 })).toThrow("too many players for its many keys");
  expect(() => read(CSV, { maxRows: 1 })).toThrow("more than 1 players");
  expect(() => read(CSV.repeat(100), { maxBytes: 1024 })).toThrow("larger than the limit of 1 KiB");
});
