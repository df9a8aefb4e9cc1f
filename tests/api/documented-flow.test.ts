import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { serverForTests } from "../support/server";

const server = serverForTests();

test("the script in docs/api.md plays a match with no socket", async () => {
  const page = readFileSync(new URL("../../docs/api.md", import.meta.url), "utf8");
  const script = /```js\n(.*?)```/s.exec(page)![1];
  const { key } = (await server.api("POST", "/keys", { name: "Flow", scopes: ["game", "profiles", "operate"] })).body;
  const options = { env: { ...process.env, KEY: key, SERVER: server.url }, timeout: 100_000 };
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "--eval", script], options);
  expect(Number(/is rated (\d+)/.exec(stdout)![1])).toBeGreaterThan(1500);
});
