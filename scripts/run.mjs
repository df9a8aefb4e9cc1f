// What package.json's scripts run: `node scripts/run.mjs TASK [ARGS]` sets up what the task needs, then does it.
import { join } from "node:path";
import { root, runProgram, setUp } from "./setup.mjs";

const TOOLS = {
  depcruise: "dependency-cruiser/bin/dependency-cruise.mjs",
  eslint: "eslint/bin/eslint.js",
  knip: "knip/bin/knip.js",
  playwright: "@playwright/test/cli.js",
  prettier: "prettier/bin/prettier.cjs",
  tsc: "typescript/bin/tsc",
  tsx: "tsx/dist/cli.mjs",
  vitest: "vitest/vitest.mjs",
};
const EVERYTHING = ["server", "client", "pages"];

async function tool(name, ...args) {
  const code = await runProgram(process.execPath, [join(root, "node_modules", TOOLS[name]), ...args]);
  if (code !== 0) process.exit(code);
}

/** Runs in this very process, so that signals and exit codes need no passing on. */
async function matchwright(args) {
  const isHelp = args.includes("--help") || args.includes("-h");
  await setUp(args[0] === "start" && !isHelp ? ["server", "pages"] : ["server"]);
  // npm has moved us to the checkout. Paths that the user typed are relative to where they stood.
  process.env.DATA_DIR ||= join(root, "data");
  if (["start", "cli"].includes(process.env.npm_lifecycle_event)) process.chdir(process.env.INIT_CWD ?? ".");
  process.argv.splice(2, Infinity, ...args);
  await import("../bin/matchwright.js");
}

/** In a group of its own, the watcher hears one Ctrl-C once. Hearing it twice, it would kill the server outright. */
async function dev(args) {
  const watch = [join(root, "node_modules", TOOLS.tsx), "watch", "--clear-screen=false", "server/cli/index.ts"];
  const options = { detached: process.platform !== "win32", stdio: ["ignore", "inherit", "inherit"] };
  process.exitCode = await runProgram(process.execPath, [...watch, "start", "--dev", ...args], options);
}

const after = (steps, task) => (args) => setUp(steps).then(() => task(args));
const vitest = (projects, args) => tool("vitest", "run", ...projects.map((name) => `--project=${name}`), ...args);

const TASKS = {
  matchwright,
  build: (steps) => setUp(steps.length > 0 ? steps : EVERYTHING),
  dev: after(["prisma"], dev),
  script: after(["prisma"], (args) => tool("tsx", ...args)),
  bench: after(["server"], (args) => tool("tsx", ...args)),
  "bench-with-pages": after(["server", "pages"], (args) => tool("tsx", ...args)),
  test: after(EVERYTHING, async (args) => {
    await vitest(["unit", "integration"], args);
    if (args.length === 0) await tool("playwright", "test");
  }),
  "test:browser": after(EVERYTHING, (args) => tool("playwright", "test", ...args)),
  "test:cluster": after(EVERYTHING, (args) => vitest(["cluster"], args)),
  typecheck: after(["prisma"], (args) => tool("tsc", ...args)),
  format: after(["install"], (paths) =>
    tool("prettier", "--write", "--log-level=warn", ...(paths.length ? paths : ["."])),
  ),
  lint: after(["prisma"], async () => {
    await tool("prettier", "--check", ".");
    await tool("eslint", "--max-warnings=0", ".");
    await tool("depcruise", "app", "components", "client", "server");
    await tool("knip");
    // Again without the tests, which finds exports that only they use.
    await tool("knip", "--production", "--include=exports,files");
  }),
};

const [task, ...args] = process.argv.slice(2);
await TASKS[task](args);
