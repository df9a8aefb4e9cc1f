// A worker thread does not inherit its parent's TypeScript loader, so this gives it one and then loads its source.
// A test run bundles that source beforehand: see tests/support/worker-bundles.ts.
import { basename, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const source = process.argv.at(-1);
const bundles = process.env.MATCHWRIGHT_TEST_WORKERS;
if (bundles) {
  await import(pathToFileURL(join(bundles, `${basename(source, ".ts")}.mjs`)).href);
} else {
  const { register } = await import("tsx/esm/api");
  register({ tsconfig: fileURLToPath(new URL("../tsconfig.json", import.meta.url)) });
  await import(source);
}
