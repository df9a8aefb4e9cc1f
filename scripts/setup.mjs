// Brings a checkout up to date: installs and builds only what is missing, or whose inputs have changed.
// It runs before anything is installed, so it imports only Node. Progress goes to standard error.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];
const COMMON_INPUTS = ["package-lock.json", "tsconfig.json"];
const NEXT_FILES = ["public", "proxy.ts", "instrumentation-client.ts", "next.config.js", "postcss.config.mjs"];
const NOT_AN_INPUT = /\.test\.tsx?$|\.md$|^server\/platform\/generated\//;

const STEPS = {
  install: { label: "Installing packages", needs: [], isDone: isInstalled, run: install },
  prisma: buildStep("Generating the database client", {
    needs: ["install"],
    inputs: ["prisma/schema.prisma", "prisma/models"],
    output: "server/platform/generated",
    args: ["scripts/generate.mjs"],
  }),
  server: buildStep("Building the server", {
    needs: ["prisma"],
    inputs: ["server", "client", "prisma", "scripts/bundle.mjs"],
    output: "dist/server",
    args: ["scripts/bundle.mjs", "server"],
  }),
  client: buildStep("Building the client package", {
    needs: ["install"],
    inputs: ["client", "scripts/bundle.mjs"],
    output: "dist/client",
    args: ["scripts/bundle.mjs", "client"],
  }),
  pages: buildStep("Building the pages", {
    needs: ["install"],
    inputs: ["app", "components", "client", "server/core", ...NEXT_FILES],
    output: ".next",
    args: ["node_modules/next/dist/bin/next", "build"],
  }),
};

/** @param {(keyof typeof STEPS)[]} names */
export async function setUp(names, visited = new Set()) {
  for (const name of names) {
    if (visited.has(name)) continue;
    visited.add(name);
    const step = STEPS[name];
    await setUp(step.needs, visited);
    if (step.isDone()) continue;
    await exclusively(name, async () => {
      if (step.isDone()) return;
      console.error(`${step.label}…`);
      await step.run();
    });
  }
}

/** Runs a program to its end and returns its exit code. A signal to us is passed on once, and then ends us too. */
export async function runProgram(file, args, { onOutput, ...options } = {}) {
  const child = spawn(file, args, { cwd: root, stdio: onOutput ? ["ignore", "pipe", "pipe"] : "inherit", ...options });
  for (const stream of onOutput ? [child.stdout, child.stderr] : []) stream.on("data", onOutput);
  let received = null;
  const passOn = (signal) => received || child.kill((received = signal === "SIGHUP" ? "SIGTERM" : signal));
  for (const signal of STOP_SIGNALS) process.on(signal, passOn);
  const [code] = await once(child, "close");
  for (const signal of STOP_SIGNALS) process.off(signal, passOn);
  if (received) process.exit(code || 130);
  return code ?? 1;
}

async function runQuietly(file, args, options) {
  let output = "";
  if ((await runProgram(file, args, { ...options, onOutput: (chunk) => (output += chunk) })) === 0) return;
  console.error(`${output.trim()}\n\nSetting up failed at: ${args.join(" ")}`);
  process.exit(1);
}

function buildStep(label, { needs, inputs, output, args }) {
  // The stamp lies inside the output, so that deleting the output rebuilds it.
  const stamp = join(root, output, ".inputs-hash");
  const hashInputs = () => hashFiles([...COMMON_INPUTS, ...inputs]);
  const run = async () => {
    const hash = hashInputs();
    fs.rmSync(stamp, { force: true });
    const env = { ...process.env, NODE_ENV: "production", NEXT_TELEMETRY_DISABLED: "1" };
    await runQuietly(process.execPath, args, { env });
    fs.writeFileSync(stamp, hash);
  };
  return { label, needs, run, isDone: () => readIfPresent(stamp) === hashInputs() };
}

function hashFiles(paths, hash = createHash("sha256")) {
  for (const path of paths.filter((candidate) => !NOT_AN_INPUT.test(candidate))) {
    const stats = fs.statSync(join(root, path), { throwIfNoEntry: false });
    if (stats?.isFile()) hash.update(`${path}\0${stats.size}\0`).update(fs.readFileSync(join(root, path)));
    if (!stats?.isDirectory()) continue;
    const entries = fs.readdirSync(join(root, path)).map((name) => `${path}/${name}`);
    hashFiles(entries.sort(), hash);
  }
  return hash.copy().digest("hex");
}

function readIfPresent(path) {
  try {
    return fs.readFileSync(path, "utf8");
  } catch {
    return null;
  }
}

/** npm lists what it installed as its last act, so an install by hand counts and an interrupted one does not. */
function isInstalled() {
  if (process.env.MATCHWRIGHT_SKIP_INSTALL) return true;
  const packagesIn = (file) => JSON.parse(readIfPresent(join(root, file)) ?? "{}").packages ?? {};
  const installed = packagesIn("node_modules/.package-lock.json");
  return Object.entries(packagesIn("package-lock.json")).every(
    ([path, wanted]) => path === "" || wanted.optional || installed[path]?.version === wanted.version,
  );
}

/** No package needs its install script, and Prisma's would download an engine that is never used. */
function install() {
  const args = ["ci", "--ignore-scripts", "--include=dev", "--include=optional", "--global=false", "--dry-run=false"];
  return runQuietly("npm", [...args, "--loglevel=error"], { shell: process.platform === "win32" });
}

/** Lets one process at a time do a step. The lock of a process that died is taken over. */
async function exclusively(name, work) {
  const lock = join(root, ".setup", `${name}.lock`);
  fs.mkdirSync(join(root, ".setup"), { recursive: true });
  for (let tries = 0; !tryLock(lock); tries++) {
    if (tries === 2) console.error(`Waiting for another process that holds ${lock}…`);
    await delay(250);
  }
  const release = () => fs.rmSync(lock, { force: true });
  process.once("exit", release);
  await work();
  process.off("exit", release);
  release();
}

function tryLock(lock) {
  try {
    fs.writeFileSync(lock, String(process.pid), { flag: "wx" });
    return true;
  } catch (error) {
    if (error.code !== "EEXIST") throw error;
  }
  const holder = readIfPresent(lock);
  const ageMs = Date.now() - (fs.statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Date.now());
  const isStale = holder ? !isAnotherProcess(Number(holder)) : ageMs > 5000;
  if (isStale && readIfPresent(lock) === holder) fs.rmSync(lock, { force: true });
  return false;
}

function isAnotherProcess(pid) {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return error.code === "EPERM";
  }
}
