import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readPlayers } from "./read-players";

const read = (content, options = {}) => readPlayers(Buffer.from(content), options);
const valuesOf = (file, key) => file.players.map(({ attributes }) => attributes[key]);
const column = (header, cells) => [`id,${header}`, ...cells.map((cell, row) => `p${row},${cell}`)].join("\n");
const jsonColumn = (key, cells) => `[${cells.map((cell, row) => `{"id":"p${row}","${key}":${cell}}`)}]`;

describe("block lists", () => {
  it.each([
    ["okta|8", ["okta|8"], null],
    ["okta|8;bo", ["okta|8", "bo"], null],
    ["bo | 8", ["bo", "8"], null],
    ["okta|99", ["okta|99"], null],
    ['"[""bo|8""]"', ["bo|8"], null],
    ["okta|8|okta|99|bo", ["okta|8", "okta|99", "bo"], "was read as 3 ids"],
    ["bo|8", ["bo", "8"], "was read as 2 ids"],
    ["bo|stranger", ["bo", "stranger"], "was read as 2 ids"],
    ["oauth2|discord|5", ["oauth2|discord|5"], "was read as one id"],
  ])("reads %s", (cell, blocked, warning) => {
    const file = read(`id,blocked\nokta|7,${cell}\nokta|8,\nbo,\n8,`);
    expect(file.players[0].blocked).toEqual(blocked);
    expect(file.warnings).toEqual(warning ? [expect.stringContaining(warning)] : []);
  });

  it("lets ids from outside the file settle a list", () => {
    expect(read("id,blocked\na,x|y").unsettledIds).toEqual(["x", "x|y", "y"]);
    expect(read("id,blocked\na,x|y", { knownIds: ["y"] }).players[0].blocked).toEqual(["x", "y"]);
  });
});

it("does not split a list inside a declared value", () => {
  const attributes = { maps: { type: "list", values: ["Dust, by night", "Dust", "Nuke"] } };
  const file = read('id,maps\na,"nuke|dust, by night;Dust"', { attributes });
  expect(valuesOf(file, "maps")).toEqual([["Nuke", "Dust, by night", "Dust"]]);
});

describe.each([
  ["CSV", column],
  ["JSON", jsonColumn],
])("numbers in %s", (_, write) => {
  it.each([
    ["account", ["90071992547409931", "12"]],
    ["account", ["-90071992547409931"]],
    ["client", ["2.10", "2.1"]],
    ["client", ["2.9", "2.10"]],
    ["appVersion", ["3.20"]],
  ])("keeps %s %j as written", (key, cells) => expect(valuesOf(read(write(key, cells)), key)).toEqual(cells));

  it("keeps measurements as numbers, and says when a zero goes", () => {
    const file = read(write("winRate", ["0.50", "0.25"]));
    expect(valuesOf(file, "winRate")).toEqual([0.5, 0.25]);
    expect(file.warnings).toEqual([expect.stringMatching(/"0.50" is 0.5. .* text.winRate/)]);
    expect(valuesOf(read(write("winRate", ["0.50"]), { columns: { winRate: "text.winRate" } }), "winRate")).toEqual([
      "0.50",
    ]);
    const printed = read(write("hours", ["12.0", "0.25", "1510.0999999999999"]));
    expect([valuesOf(printed, "hours"), printed.warnings]).toEqual([[12, 0.25, 1510.1], []]);
  });

  it("keeps the digits for a declared text", () => {
    const cells = ["2.10", "90071992547409931"];
    expect(valuesOf(read(write("tag", cells), { attributes: { tag: { type: "text" } } }), "tag")).toEqual(cells);
  });

  it("names what a declared number cannot keep", () => {
    const file = read(write("xp", ["90071992547409931", "0.33333333333333333333"]), {
      attributes: { xp: { type: "number" } },
    });
    expect(file.errors).toMatchObject([
      { row: expect.any(Number), column: "xp", message: expect.stringContaining("more digits") },
    ]);
    expect(file.warnings).toEqual([expect.stringContaining("is rounded to 0.3333333333333333")]);
  });

  it("keeps a version in a filter", () => {
    const filters = read(write("filter.client", ["2.10", "2.1"])).players.map((player) => player.filters.client);
    expect(filters).toEqual(["2.10", 2.1]);
  });

  it("loses no digit of any whole number", () => {
    const property = fc.property(
      fc.array(fc.bigInt(-(10n ** 20n), 10n ** 20n), { minLength: 1, maxLength: 3 }),
      (all) => {
        expect(valuesOf(read(write("n", all)), "n").map(String)).toEqual(all.map(String));
      },
    );
    fc.assert(property, { seed: 1 });
  });
});

it("keeps long numbers in JSON's ids and lists, and leaves texts alone", () => {
  const line =
    '{"id":90071992547409931,"blocked":[90071992547409932],"tags":[1.10],"motto":"a\\": 1.10","filters":{"kd":{"min":1.50}}}';
  expect(read(`${line}\n{"id":7.0,"rating":1500.0}`).players).toMatchObject([
    {
      id: "90071992547409931",
      blocked: ["90071992547409932"],
      attributes: { tags: ["1.10"], motto: 'a": 1.10' },
      filters: { kd: { min: 1.5 } },
    },
    { id: "7", rating: 1500 },
  ]);
});

it.each(["12E3", "7.65612E+16"])("keeps the code %s", (cell) => {
  expect(valuesOf(read(column("code", [cell])), "code")).toEqual([cell]);
});

it("keeps versions in a file with decimal commas, and reads its thousands", () => {
  const file = read("id;client;gold\na;2,10;1.500\nb;2,9;2,5");
  expect([valuesOf(file, "client"), valuesOf(file, "gold")]).toEqual([
    ["2,10", "2,9"],
    [1500, 2.5],
  ]);
});

it("says when a time looks like a spreadsheet's count of days", () => {
  expect(read("id,at\na,45790.77083").warnings).toEqual([expect.stringContaining("is a date, format it as one")]);
});

describe("a dot that may separate thousands", () => {
  it.each([
    column("rating", ["2.100", "870"]),
    column("rating", ["2.100", "1.950"]),
    column("rating", ["2.100", "870.5"]),
    column("gold", ["2.100", "870"]),
    "id,rating,kd\na,2.100,0.75\nb,870,1.25",
    jsonColumn("rating", ['"2.100"', "870"]),
  ])("gets a warning in %j", (content) => {
    expect(read(content).warnings).toEqual([
      expect.stringMatching(
        /"2.100" is read as 2.1.* separates thousands, so that it is 2100, set the decimal mark to comma/,
      ),
    ]);
  });

  it("gets none once the mark is set or shown", () => {
    const file = read(column("rating", ["2.100", "870"]), { decimalMark: "comma" });
    expect([file.players[0].rating, file.warnings]).toEqual([2100, []]);
    expect(read(column("rating", ["25.125", "27.5"])).warnings).toEqual([]);
  });
});
