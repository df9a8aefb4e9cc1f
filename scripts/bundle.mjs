// `node scripts/bundle.mjs server|client` writes dist/server or dist/client. Packages stay outside the bundles.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { build } from "esbuild";

const SHARED = { bundle: true, format: "esm", packages: "external", logLevel: "warning" };

function filesIn(folder, suffix) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(suffix));
  return names.map((name) => join(folder, name));
}

/** Split into chunks, so that a command loads only what it uses. */
async function bundleServer() {
  const workers = filesIn("server", ".worker.ts").map((path) => ({ in: path, out: basename(path, ".ts") }));
  await build({
    ...SHARED,
    entryPoints: [{ in: "server/cli/index.ts", out: "cli" }, ...workers],
    outdir: "dist/server",
    platform: "node",
    target: "node20",
    splitting: true,
  });
}

async function bundleClient() {
  await build({
    ...SHARED,
    entryPoints: ["client/index.ts"],
    outdir: "dist/client",
    platform: "neutral",
    target: "es2022",
  });

  const { default: ts } = await import("typescript");
  const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent({ ...config, include: ["client"] }, ts.sys, process.cwd());
  const declarationsOnly = { noEmit: false, incremental: false, declaration: true, emitDeclarationOnly: true };
  const places = { rootDir: "client", outDir: "dist/client" };
  const { diagnostics } = ts.createProgram(["client/index.ts"], { ...options, ...declarationsOnly, ...places }).emit();
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  filesIn("dist/client", ".d.ts").forEach(makeImportsPortable);
}

/** Outside this project the `@/` alias is unknown, and Node's module resolution wants extensions. */
function makeImportsPortable(file) {
  const toRoot = relative(dirname(file), "dist/client").replaceAll("\\", "/") || ".";
  const text = readFileSync(file, "utf8")
    .replaceAll('"@/client/', `"${toRoot}/`)
    .replace(/(from |import\()"(\.[^"]*)"/g, '$1"$2.js"');
  writeFileSync(file, text);
}

const part = process.argv[2];
const bundle = { server: bundleServer, client: bundleClient }[part];
if (!bundle) throw new Error("Say which to bundle: server or client.");
rmSync(join("dist", part), { recursive: true, force: true });
await bundle();
