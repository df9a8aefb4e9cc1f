import fc from "fast-check";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { Refusal } from "@/server/core/refusal";
import { formatted, workbookOf } from "@/tests/support/workbook";
import { openPlayerFile, readPlayers } from "../read-players";

const read = async (bytes, options = {}) => readPlayers(await openPlayerFile(bytes, options.maxBytes), options);
const readRows = (rows, options = {}) => read(workbookOf({ Season: rows }), options);
const withSheetData = (xml) =>
  workbookOf(
    { Season: [] },
    { parts: { "xl/worksheets/sheet1.xml": `<worksheet><sheetData>${xml}</sheetData></worksheet>` } },
  );
const inline = (text, address = "") => `<c ${address} t="inlineStr"><is><t>${text}</t></is></c>`;

it("gives the players that the same table gives as CSV", async () => {
  const rows = [
    ["Spring season"],
    [],
    ["ID", "Name", "Rating", "vip", "clan", "level"],
    ["ana", " Zoë ", 1510.125, true, 7, 0],
    [42, null, "1490", false, "Owls", 3],
    ["Total", null, 3000],
  ];
  const file = await readRows(rows);
  expect(file.errors).toEqual([]);
  expect(file.players).toEqual(readPlayers(Buffer.from(rows.join("\n"))).players);
  expect(file.players[0]).toMatchObject({ row: 4, rating: 1510.125, attributes: { vip: true, clan: "7", level: 0 } });
});

describe("sheets", () => {
  const sheets = {
    Old: [["id"], ["old"]],
    Notes: [["Read me"]],
    Spring: [["id"], ["a"]],
    Fall: [["id"], ["b"]],
    Empty: [],
  };
  const bytes = workbookOf(sheets, { hidden: ["Old"] });

  it("reads the first visible one with ids, and says so", async () => {
    expect(await read(bytes)).toMatchObject({
      players: [{ id: "a" }],
      sheet: { name: "Spring", among: ["Old", "Notes", "Spring", "Fall"] },
      warnings: ['Read the sheet "Spring", and left out "Old", "Notes", "Fall". For another, set the sheet.'],
    });
  });

  it("reads the one that is asked for", async () => {
    expect((await read(bytes, { sheet: "fall" })).players).toMatchObject([{ id: "b" }]);
    await expect(read(bytes, { sheet: "Winter" })).rejects.toThrow('no sheet "Winter". It has "Old", "Notes"');
    await expect(read(bytes, { sheet: "Notes" })).rejects.toThrow('The sheet "Notes" begins with "Read me"');
  });
});

describe("cells", () => {
  const evening = Date.UTC(2025, 4, 13, 18, 30) / 1000;

  it.each([
    [false, 25_569],
    [true, 24_107],
  ])("reads dates and times to the second (1904 calendar: %s)", async (date1904, daysTo1970) => {
    const seconds = Array.from({ length: 60 }, (_, second) => evening + second);
    const readTimes = async (cellOf) => {
      const rows = [["id", "at"], ...seconds.map((at) => [at, cellOf(at)])];
      return (await read(workbookOf({ Log: rows }, { date1904 }))).players.map(({ atSeconds }) => atSeconds);
    };
    expect(await readTimes((at) => formatted("date", daysTo1970 + at / 86_400))).toEqual(seconds);
    expect(await readTimes((at) => formatted("time", (at % 86_400) / 86_400))).toEqual(
      seconds.map((at) => at % 86_400),
    );
  });

  it("reads a cell as the sheet shows it", async () => {
    const file = await readRows([
      ["id", "joined", "at", "latency.eu"],
      [
        formatted("padded", 123),
        formatted("date", 45_790),
        { attributes: 't="d"', xml: "<v>2025-05-13T18:30:00</v>" },
        formatted("unit", 30),
      ],
    ]);
    expect(file.players).toMatchObject([
      { id: "00123", attributes: { joined: "2025-05-13" }, atSeconds: evening, latencies: { eu: 30 } },
    ]);
  });

  it("takes a formula's saved value, and names one that has none or an error", async () => {
    const file = await readRows([
      ["id", "rating"],
      ["sum", { xml: "<f>1000+510.1</f><v>1510.0999999999999</v>" }],
      [
        { attributes: 't="str"', xml: '<f>"a"&amp;"b"</f><v>ab</v>' },
        { attributes: 't="str"', xml: '<f>""</f><v></v>' },
      ],
      ["unsaved", { xml: "<f>1+1</f><v/>" }],
      ["broken", { attributes: 't="e"', xml: "<f>1/0</f><v>#DIV/0!</v>" }],
      ["absent", { attributes: 't="e"', xml: "<v>#N/A</v>" }],
    ]);
    expect(file.players.map(({ id, rating }) => [id, rating])).toEqual([
      ["sum", 1510.1],
      ["ab", null],
      ["absent", null],
    ]);
    expect(file.errors).toMatchObject([
      { row: 4, column: "rating", message: expect.stringContaining("a formula with no saved value") },
      { row: 5, column: "rating", message: 'holds the error "#DIV/0!"' },
    ]);
    expect(file.warnings).toContain('In the column "rating", "#N/A" counts as empty.');
  });

  it("keeps a long id that is text, and refuses one that is a number", async () => {
    const ids = [
      "76561198000000123",
      123_456_789_012_345,
      { xml: "<v>7.65611980000001E+16</v>" },
      1_234_567_890_123_450,
    ];
    const file = await readRows([["id"], ...ids.map((id) => [id])]);
    expect(file.players.map(({ id }) => id)).toEqual(["76561198000000123", "123456789012345"]);
    expect(file.errors.map(({ row, message }) => message.includes("only 15 digits") && row)).toEqual([4, 5]);
  });

  it("reads cells that have no address, above formatted rows that have no value", async () => {
    const xml = `<row>${inline("id")}${inline("name")}</row><row>${inline("a")}${inline("Ana")}</row>`;
    const file = await read(withSheetData(`${xml}<row r="1048576"><c r="XFD1048576" s="1"/></row>`));
    expect(file.players).toMatchObject([{ row: 2, id: "a", name: "Ana" }]);
  });
});

describe("limits", () => {
  it("counts unpacked bytes, whatever size the archive claims", async () => {
    const bytes = withSheetData(" ".repeat(300_000));
    for (let at = bytes.indexOf("PK\x01\x02"); at >= 0; at = bytes.indexOf("PK\x01\x02", at + 1)) {
      bytes.writeUInt32LE(10, at + 24);
    }
    await expect(read(bytes, { maxBytes: 65_536 })).rejects.toThrow(
      "once unpacked, is larger than the limit of 64 KiB",
    );
  });

  it("refuses a far cell before the gap is filled", async () => {
    const far = withSheetData(`<row r="900000">${inline("x", 'r="XFD900000"')}</row>`);
    await expect(read(far)).rejects.toThrow("reaches to row 900000 and column 16384");
    await expect(read(withSheetData('<row note="<" r="999999999"/>'))).rejects.toThrow("damaged workbook");
  });

  it("holds to the limit of rows", async () => {
    await expect(readRows([["id"], ["a"], ["b"]], { maxRows: 1 })).rejects.toThrow("more than 1 players");
  });
});

it("names an archive that is no workbook", async () => {
  await expect(read(zipSync({ "players.csv": Buffer.from("id\na") }))).rejects.toThrow("no .xlsx workbook");
});

it("answers a damaged workbook with players or a refusal", async () => {
  const whole = workbookOf({
    Season: [
      ["id", "rating"],
      ["a", 1500],
    ],
  });
  const property = fc.asyncProperty(fc.nat(whole.length - 1), fc.nat(255), fc.boolean(), async (at, byte, cut) => {
    const bytes = cut ? whole.subarray(0, at) : Buffer.from(whole).fill(byte, at, at + 1);
    await read(bytes).catch((error) => expect(error).toBeInstanceOf(Refusal));
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
