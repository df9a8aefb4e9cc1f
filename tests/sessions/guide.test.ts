import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { packageRoot } from "@/server/platform/package-root";
import { freePort } from "@/server/platform/ports";
import { spawnMatchwright } from "../support/command";
import { scratchDatabase, scratchFolder } from "../support/scratch";

/** What `npm install` would leave, without a registry. `npm run test:package` covers the real one. */
function linkedModules(folder: string) {
  const links = {
    matchwright: ".",
    ".bin/matchwright": "bin/matchwright.js",
    jose: "node_modules/jose",
    standardwebhooks: "node_modules/standardwebhooks",
  };
  for (const [name, target] of Object.entries(links)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    symlinkSync(join(packageRoot, target), join(folder, name));
  }
  return folder;
}

test.skipIf(process.platform === "win32")(
  "the integration guide's commands play a match on the example backend",
  async () => {
    const guide = readFileSync(join(packageRoot, "docs/integration.md"), "utf8");
    const blocks = [...guide.matchAll(/```sh\n(.*?)```/gs)].map(([, block]) => block);
    const [cwd, port, gamePort] = [scratchFolder(), await freePort(), await freePort()];
    // Before the last block stops the servers, the test has its turn with them.
    const script = [
      "set -em",
      "trap 'kill $(jobs -p)' ERR TERM",
      ...blocks.toSpliced(-1, 0, "echo; echo PLAYED; read"),
      "wait",
    ]
      .join("\n")
      .replace(/^npm install .*$/m, `mv "${linkedModules(join(cwd, "linked"))}" node_modules`)
      .replaceAll(/\b3000\b/g, String(port))
      .replaceAll(/\b4000\b/g, String(gamePort));
    const env = { DATABASE_URL: await scratchDatabase(), npm_config_offline: "true" };
    const shell = spawnMatchwright([], { program: ["bash", "-c", script], cwd, env });
    onTestFinished(() => void shell.process.kill());

    await shell.waitFor(/PLAYED/);
    const outcomes = [...shell.output().matchAll(/(Ada|Grace) threw (\d), took place (\d), and is now rated (\d+)/g)];
    const [high, low] = outcomes.map((found) => found.slice(2).map(Number)).sort(([a], [b]) => b - a);
    const drawn = high[0] === low[0];
    expect([high[1], low[1]]).toEqual([1, drawn ? 1 : 2]);
    expect(Math.sign(high[2] - low[2])).toBe(drawn ? 0 : 1);
    expect(shell.output()).toMatch(/"dice":\{"rating":[^}]*"games":1/);
    await shell.waitFor(/session\.destroy/);

    const game = (path: string, body?: object) =>
      fetch(`http://127.0.0.1:${gamePort}${path}`, body && { method: "POST", body: JSON.stringify(body) });
    expect((await game("/allocator", { type: "session.create", data: { matchId: "m", teams: [] } })).status).toBe(400);
    expect((await game("/join", { joinToken: "not.a.token" })).status).toBe(400);
    expect(await (await game("/")).json()).toEqual({ games: 0 });

    shell.process.stdin?.write("\n");
    expect((await shell.ended).code).toBe(0);
  },
  300_000,
);
