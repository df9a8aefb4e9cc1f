import { execFile } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { afterEach, beforeEach, expect, test } from "vitest";

/** Stands in for a build tool: notes that it ran, and makes its output folder. */
const toolMaking = (output: string) => `import fs from "node:fs";
  fs.appendFileSync("ran", "${output} ");
  if (fs.existsSync("broken")) throw new Error("the tool's own words");
  fs.mkdirSync("${output}", { recursive: true });`;

let checkout: string;

function write(path: string, content: string): void {
  mkdirSync(dirname(join(checkout, path)), { recursive: true });
  writeFileSync(join(checkout, path), content);
}

const build = () =>
  promisify(execFile)(process.execPath, ["scripts/run.mjs", "build", "server", "pages"], { cwd: checkout });

async function stepsRunBy(builds: () => Promise<unknown> = build): Promise<string[]> {
  write("ran", "");
  await builds();
  return readFileSync(join(checkout, "ran"), "utf8").split(" ").filter(Boolean);
}

beforeEach(() => {
  checkout = mkdtempSync(join(tmpdir(), "matchwright-checkout-"));
  write("package.json", '{ "type": "module" }');
  write("scripts/generate.mjs", toolMaking("server/platform/generated"));
  write("scripts/bundle.mjs", toolMaking("dist/server"));
  write("node_modules/next/package.json", '{ "type": "module" }');
  write("node_modules/next/dist/bin/next", toolMaking(".next"));
  for (const name of ["run.mjs", "setup.mjs"])
    copyFileSync(new URL(name, import.meta.url), join(checkout, "scripts", name));
});

afterEach(() => rmSync(checkout, { recursive: true }));

test("builds that start together do each step once, and print nothing to standard output", async () => {
  const together = async () => {
    for (const { stdout } of await Promise.all([build(), build(), build()])) expect(stdout).toBe("");
  };
  expect(await stepsRunBy(together)).toEqual(["server/platform/generated", "dist/server", ".next"]);
});

test("only what a change touches is built again", async () => {
  await build();
  write("server/main.test.ts", "a test");
  expect(await stepsRunBy()).toEqual([]);
  write("server/main.ts", "changed");
  expect(await stepsRunBy()).toEqual(["dist/server"]);
  write("app/page.tsx", "changed");
  expect(await stepsRunBy()).toEqual([".next"]);
  write("prisma/models/seasons.prisma", "changed");
  expect(await stepsRunBy()).toEqual(["server/platform/generated", "dist/server"]);
  rmSync(join(checkout, "dist"), { recursive: true });
  expect(await stepsRunBy()).toEqual(["dist/server"]);
});

test("a step that fails shows why, and is not taken for done", async () => {
  write("broken", "");
  await expect(build()).rejects.toThrow(/the tool's own words/);
  rmSync(join(checkout, "broken"));
  expect(await stepsRunBy()).toHaveLength(3);
});
