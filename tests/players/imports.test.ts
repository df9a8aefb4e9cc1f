import { expect, test } from "vitest";
import { LIMITS } from "@/client/limits";
import { applyNextChunk } from "@/server/features/players/imports/apply-chunk";
import { FailingRows } from "@/server/platform/failing-rows";
import { ROWS_PER_CHUNK } from "@/server/features/players/imports/import-row";
import { eventually } from "../support/eventually";
import { API_KEY, newId, serverForTests } from "../support/server";
import { workbookOf } from "../support/workbook";

const server = serverForTests();

const preview = async (file: string | Buffer, options = {}) =>
  (await server.api("POST", "/imports", { base64: Buffer.from(file).toString("base64"), ...options })).body;

const finished = (id: string) =>
  eventually(async () => {
    const { body } = await server.api("GET", `/imports/${id}`);
    expect(body.status).toBe("done");
    return body;
  });

async function apply(id: string) {
  expect((await server.api("POST", `/imports/${id}/accept`)).body.error).toBeUndefined();
  return finished(id);
}

const profile = async (id: string) => (await server.api("GET", `/players/${id}`)).body;
const countOf = (prefix: string) => server.database.prisma.player.count({ where: { id: { startsWith: prefix } } });
const manyRows = (prefix: string, count: number) =>
  ["id,level", ...Array.from({ length: count }, (_, index) => `${prefix}-${index},${index}`)].join("\n");
const download = (format: string) =>
  fetch(`${server.url}/api/v1/exports/players?format=${format}`, { headers: { authorization: `Bearer ${API_KEY}` } });

test("a preview changes nothing; applying merges, and reaches waiting tickets and open screens", async () => {
  const queue = await server.queue({
    attributes: { playStyle: { type: "choice", values: ["calm", "wild"] }, maps: { type: "list" } },
    rules: [{ id: "gap", type: "spread", attribute: "rating", max: 100 }],
  });
  const far = await server.player({ attributes: { kept: 1 }, ratings: { [queue]: { rating: 2000, games: 9 } } });
  const [near, fresh] = [await server.player(), newId("player")];
  await Promise.all([far, near].map((player) => player.must("queue:join", { queue })));

  const file = `ID;Name;Rating;Play Style;maps\n${far.id};Zoë;1510,5;WILD;dust|nuke\n${fresh};;;loud;\n${near.id};;;;`;
  expect((await preview(file)).error.message).toContain("Choose its queue");
  const { id, ...plan } = await preview(Buffer.from(file, "latin1"), { queue });
  expect(plan).toMatchObject({ created: 1, changed: 1, unchanged: 1, errorCount: 0 });
  expect(plan.warnings.join()).toMatch(/windows-1252.*"loud" is not one of/);
  expect([await countOf(fresh), (await profile(far.id)).name]).toEqual([0, far.id]);

  expect(await apply(id)).toMatchObject({ created: 1, changed: 1, unchanged: 1, skipped: [] });
  expect((await far.reaches("ready_check")).player.name).toBe("Zoë");
  expect(await profile(far.id)).toMatchObject({
    attributes: { kept: 1, playStyle: "wild", maps: ["dust", "nuke"] },
    ratings: { [queue]: { rating: 1510.5, games: 9 } },
  });
  await apply(id);
  expect((await server.api("GET", `/audit?targetId=${id}`)).body.items).toMatchObject([{ after: { created: 1 } }]);
});

test("the preview shows what each column is taken for, and takes other choices", async () => {
  const [queue, id] = [await server.queue({}), newId("player")];
  const file = workbookOf({
    Notes: [["Read me"]],
    Season: [
      ["id", "nick", "elo", "party"],
      [id, "Ana", 1620, "red"],
    ],
  });
  const first = await preview(file);
  expect(first).toMatchObject({ sheet: "Season", sheets: ["Notes", "Season"] });
  expect(first.columns.slice(1)).toEqual([
    { header: "nick", use: "attributes.nick", attribute: "nick", example: "Ana" },
    { header: "elo", use: "attributes.elo", attribute: "elo", example: "1620" },
    { header: "party", use: "ignore", attribute: "party", example: "red" },
  ]);
  expect(first.warnings.join()).toMatch(/No name column was found.*No rating column was found/);

  const second = await preview(file, { columns: { nick: "name", elo: `rating.${queue}`, party: "ignore" } });
  expect(second.warnings).toEqual([expect.stringContaining('Read the sheet "Season"')]);
  await apply(second.id);
  expect(await profile(id)).toMatchObject({ name: "Ana", ratings: { [queue]: { rating: 1620 } } });
  expect((await preview("uid\na")).error.fields).toMatchObject([{ path: "columns" }]);
});

test("players who are not in the file show whether a|b is one id or two", async () => {
  const [one, other, piped] = [await server.player(), await server.player(), `${newId("idp")}|7`];
  const { samples } = await preview(`id,blocked\n${newId("a")},${one.id}|${other.id}\n${newId("b")},${piped}`);
  expect(samples.map(({ after }) => after.blocked)).toEqual([[one.id, other.id], [piped]]);
});

test("errors are listed by row, and such a file cannot be applied", async () => {
  const prefix = newId("bad");
  const attributes = Object.fromEntries(Array.from({ length: LIMITS.attributesPerPlayer }, (_, n) => [`a${n}`, n]));
  const full = await server.player({ attributes });
  const answer = await preview(`id,extra\n${prefix}-1,x\n${full.id},x\nno spaces!,x\n${prefix}-1,y`);
  expect(answer).toMatchObject({ id: null, errorCount: 3, errors: [{ row: 3 }, { row: 4, column: "id" }, { row: 5 }] });
  expect((await preview(`id,rating.nowhere\n${prefix},1`)).error.message).toContain("no queue");
  expect((await server.api("POST", "/imports", { base64: "id,name" })).body.error.message).toContain("Base64");
  expect(await countOf(prefix)).toBe(0);
});

test("a file that stopped fitting after its preview is refused whole", async () => {
  const [prefix, player] = [newId("late"), await server.player()];
  const { id } = await preview(`id,extra\n${prefix},x\n${player.id},x`);
  const attributes = Object.fromEntries(Array.from({ length: LIMITS.attributesPerPlayer }, (_, n) => [`b${n}`, n]));
  await server.api("PUT", `/players/${player.id}`, { attributes });
  expect((await server.api("POST", `/imports/${id}/accept`)).body.error.message).toContain("Row 3");
  expect(await countOf(prefix)).toBe(0);
  await server.api("DELETE", `/imports/${id}`);
  expect((await server.api("GET", `/imports/${id}`)).status).toBe(404);
});

test("a restart before acceptance changes nothing, and one after it loses no row", async () => {
  const [prefix, count] = [newId("many"), ROWS_PER_CHUNK * 10 + 1];
  const { id } = await preview(manyRows(prefix, count));
  await server.restart();
  expect(await countOf(prefix)).toBe(0);
  await server.api("POST", `/imports/${id}/accept`);
  await server.restart();
  expect(await finished(id)).toMatchObject({ created: count, unchanged: 0 });
  expect(await countOf(prefix)).toBe(count);
});

test("two workers on one import apply each row once", async () => {
  const count = ROWS_PER_CHUNK * 3;
  const { id } = await preview(manyRows(newId("twice"), count));
  await server.database.prisma.playerImport.update({ where: { id }, data: { status: "applying" } });
  const work = async () => {
    while (await applyNextChunk(server.services, new FailingRows("apply the import", server.services)));
  };
  await Promise.all([work(), work()]);
  expect(await finished(id)).toMatchObject({ created: count, unchanged: 0 });
});

test.for(["csv", "json"])("an export as %s has every player, and reads back as no change", async (format) => {
  const player = await server.player({ name: "=cmd()", attributes: { motto: "@all", zip: "007", pets: ["a,b"] } });
  await server.api("PUT", `/players/${player.id}/blocks/okta%7C7`);
  await apply((await preview(manyRows(newId("export"), 600))).id);
  const file = Buffer.from(await (await download(format)).arrayBuffer());
  expect(await preview(file)).toMatchObject({ created: 0, changed: 0, errors: [], unchanged: await countOf("") });
  expect(file.toString()).toContain(format === "csv" ? ",'=cmd()," : '"=cmd()"');
});

test("the export needs a key, and a format that it knows", async () => {
  expect((await server.api("GET", "/exports/players", undefined, null)).status).toBe(401);
  expect((await server.api("GET", "/exports/players", undefined, (await server.player()).token)).status).toBe(403);
  expect((await download("xml")).status).toBe(400);
});
