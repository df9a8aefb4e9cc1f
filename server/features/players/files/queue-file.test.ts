import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { readQueueFile } from "./queue-file";

const folder = mkdtempSync(join(tmpdir(), "matchwright-"));
afterAll(() => rmSync(folder, { recursive: true }));

function read(content: Buffer | string) {
  writeFileSync(join(folder, "queue.json"), content);
  return readQueueFile(join(folder, "queue.json"));
}

const JSON_TEXT = '{ "name": "Duél", "teams": [{ "name": "side", "count": 2, "size": 1 }] }';

it.each([
  ["a byte-order mark", Buffer.from(`\uFEFF${JSON_TEXT}`)],
  ["UTF-16", Buffer.from(`\uFEFF${JSON_TEXT}`, "utf16le")],
  ["the API's answer around it", Buffer.from(`{ "id": "duel", "version": 3, "config": ${JSON_TEXT} }`)],
])("reads a configuration with %s", async (_, bytes) => {
  expect((await read(bytes)).config).toMatchObject({ name: "Duél", teams: [{ count: 2 }] });
});

it.each([
  [`// Duels\n${JSON_TEXT}`, "line 1, column 1: JSON has no comments"],
  ['{\n"teams": [1,\n]}', "line 3, column 1: remove the comma before ]"],
  ['{\n"teams": []\n"rules": []}', "line 3, column 1"],
  ['{ "teams": [', "it ends too early"],
  ["[]", 'an object with "teams", not a list'],
  [JSON_TEXT.replace('"size": 1', '"size": 0'), "teams[0].size"],
])("says what is wrong with %j", async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});

it("names a file that is missing", async () => {
  await expect(readQueueFile("no-such-queue.json")).rejects.toThrow("no-such-queue.json: There is no such file.");
});
