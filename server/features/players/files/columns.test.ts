import { describe, expect, it } from "vitest";
import { readPlayers } from "./read-players";

const read = (content, options = {}) => readPlayers(Buffer.from(content), options);

describe("headers", () => {
  it.each([
    ["Équipe", "Equipe"],
    ["Équipe".normalize("NFD"), "Equipe"],
    ["Größe in cm", "grosseInCm"],
    ["Город", "Gorod"],
    ["Wins (total)", "winsTotal"],
  ])("reads %s as %s, and says so", (header, key) => {
    for (const content of [`id,${header}\na,x`, JSON.stringify([{ id: "a", [header]: "x" }])]) {
      const file = read(content);
      expect(file.players[0].attributes).toEqual({ [key]: "x" });
      expect(file.warnings).toEqual([expect.stringContaining(`is read as "${key}"`)]);
    }
  });

  it("finds a declared attribute and a region under their accents", () => {
    const file = read("id,Rôle,Latency São Paulo\na,tank,40", { attributes: { role: { type: "text" } } });
    expect(file.players).toMatchObject([{ attributes: { role: "tank" }, latencies: { "sao-paulo": 40 } }]);
  });

  it("does not let one column overwrite another unnoticed", () => {
    expect(() => read("id,côte,cote\na,1,2")).toThrow("mean the same");
    expect(read('[{"id":"a","côte":1,"cote":2}]').warnings.join()).toContain('both, "cote" counts');
  });

  it("says that text above the header is left out", () => {
    expect(read("Season 3\nid\na").warnings).toEqual([expect.stringContaining("the text above it was left out")]);
  });
});

describe("chosen uses", () => {
  const columns = { uid: "id", nick: "name", elo: "rating.duel", zip: "text.postcode", notes: "ignore" };
  const row = { uid: "a", nick: "Ana", name: "Ana Lopez", elo: 1600, zip: 90210, notes: "x", level: 3 };

  it.each([`${Object.keys(row)}\n${Object.values(row)}`, JSON.stringify([row])])("apply to %j", (content) => {
    const file = read(content, { columns });
    expect(file.players).toMatchObject([{ id: "a", name: "Ana", ratings: { duel: 1600 } }]);
    expect(file.players[0].attributes).toEqual({ postcode: "90210", level: 3 });
    expect(file.warnings).toEqual(['The column "name" is left out, since "nick" takes its place.']);
    const uses = Object.fromEntries(file.columns.map(({ header, use }) => [header, use]));
    expect(uses).toEqual({ ...columns, name: "ignore", level: "attributes.level" });
    expect(read(content, { columns: uses }).players).toEqual(file.players);
  });

  it.each([
    [{ mmr: "rating" }, 'chosen for "mmr", but the file has no such column'],
    [{ elo: "ratng" }, '"ratng" is no use for the column "elo"'],
    [{ elo: "name", nick: "name" }, "mean the same"],
    [{ elo: "attributes.__proto__" }, "reserved name"],
  ])("refuses %j", (chosen, message) => expect(() => read("id,nick,elo\na,b,1", { columns: chosen })).toThrow(message));
});

describe("a list inside a JSON object", () => {
  const players = [{ id: "a" }, { id: "b" }];

  it.each([{ data: players, total: 2 }, { data: { players } }, { Members: players, tags: ["x"] }])(
    "is read from %j",
    (document) => {
      expect(read(JSON.stringify(document, null, 1))).toMatchObject({ players, warnings: [], errors: [] });
    },
  );

  it("is named when there are others", () => {
    const file = read(JSON.stringify({ included: [{ id: "x" }], data: players }));
    expect(file).toMatchObject({ players, warnings: ['Read the list "data", and left out "included".'] });
    expect(() => read(JSON.stringify({ red: players, blue: players }))).toThrow('several lists: "red", "blue"');
  });
});
