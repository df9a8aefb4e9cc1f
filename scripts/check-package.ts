// Installs Matchwright as its users do, into an empty folder outside the checkout, and makes a match with it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Argument, Command } from "commander";
import { packageRoot, packageVersion } from "@/server/platform/package-root";
import { startMatchwright } from "@/tests/support/command";
import { playDuel, restClient } from "@/tests/support/rest";

type Source = "tarball" | "git";

function run(cwd: string, file: string, ...args: string[]): string {
  return execFileSync(file, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }).trim();
}

function packageSpec(source: Source, scratch: string): string {
  if (source === "git") return `git+${pathToFileURL(packageRoot).href}#${run(packageRoot, "git", "rev-parse", "HEAD")}`;
  run(packageRoot, "npm", "pack", "--loglevel=error", "--pack-destination", scratch);
  return join(scratch, `matchwright-${packageVersion()}.tgz`);
}

function checkCommands(game: string, program: string): void {
  assert.equal(run(game, program, "--version"), packageVersion());
  const listed = run(game, program, "--help").split("Commands:")[1]!;
  for (const [, name] of listed.matchAll(/^ {2}(?!help)([a-z-]+)/gm)) {
    assert.match(run(game, program, name!, "--help"), new RegExp(`^Usage: matchwright ${name}`));
  }
}

function checkClient(game: string): void {
  const source = 'import * as client from "matchwright/client";\nconsole.log(Object.keys(client).length);\n';
  for (const file of ["game.mjs", "game.mts"]) writeFileSync(join(game, file), source);
  assert.ok(Number(run(game, process.execPath, "game.mjs")) > 0, "matchwright/client exports nothing");

  const tool = (name: string): string => join(packageRoot, "node_modules", ".bin", name);
  run(game, tool("tsc"), "--noEmit", "--strict", "--module", "nodenext", "game.mts");
  run(game, tool("esbuild"), "game.mjs", "--bundle", "--log-level=error", "--outfile=out.js", "--metafile=meta.json");
  assert.doesNotMatch(readFileSync(join(game, "meta.json"), "utf8"), /dist\/server|node_modules\/(pg|next|@prisma)\//);
}

async function checkPages(url: string): Promise<void> {
  for (const path of ["/", "/admin"]) {
    const page = await fetch(url + path);
    assert.equal(page.status, 200, path);
    const assets = new Set((await page.text()).match(/\/_next\/static\/[^"\\]+\.(js|css)/g));
    assert.ok(assets.size > 0, `${path} has no scripts`);
    for (const asset of assets) assert.equal((await fetch(url + asset)).status, 200, asset);
  }
}

async function checkInstall(source: Source): Promise<void> {
  const scratch = mkdtempSync(join(tmpdir(), "matchwright-install-"));
  try {
    const game = join(scratch, "game");
    mkdirSync(game);
    writeFileSync(join(game, "package.json"), "{}");
    run(game, "npm", "install", "--no-audit", "--no-fund", "--loglevel=error", packageSpec(source, scratch));
    const program = join(game, "node_modules", ".bin", "matchwright");
    checkCommands(game, program);
    checkClient(game);

    const key = randomBytes(24).toString("hex");
    const server = await startMatchwright({ program: [program], cwd: game, env: { MATCHWRIGHT_API_KEY: key } });
    try {
      await checkPages(server.url);
      await playDuel(restClient(server.url, key), "check", ["ada", "bo"]);
      assert.ok(readdirSync(join(game, "data")).includes("postgres"), "The data folder is not where it was started");
    } catch (error) {
      console.error(server.output());
      await server.stop();
      throw error;
    }
    assert.equal((await server.stop()).code, 0);
    console.log(`Installed from ${source}: the commands, the client, the pages and a match all work.`);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

await new Command("npm run test:package --")
  .addArgument(new Argument("[source]", "git installs the last commit").choices(["tarball", "git"]).default("tarball"))
  .action(checkInstall)
  .parseAsync();
