import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const root = fileURLToPath(new URL(".", import.meta.url));
const globalSetup = ["tests/support/database.ts", "tests/support/worker-bundles.ts", "tests/support/short-runs.ts"];

export default defineConfig({
  resolve: {
    alias: [
      { find: /^@\//, replacement: root },
      { find: /^matchwright\/client$/, replacement: `${root}client/index.ts` },
    ],
  },
  test: {
    // A process runs one file after another and imports the server once, so a file must undo what it changes in it.
    isolate: false,
    restoreMocks: true,
    unstubEnvs: true,
    unstubGlobals: true,
    // Tests spend much of their time waiting for PostgreSQL or a timer. The cap keeps within its connections.
    maxWorkers: Math.min(availableParallelism() + 1, 12),
    // Tests wait for conditions, so these limits matter only on a slow machine or when something is broken.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    teardownTimeout: 60_000,
    expect: { poll: { timeout: 30_000, interval: 25 } },
    projects: [
      {
        extends: true,
        test: { name: "unit", include: ["{app,bench,client,components,scripts,server}/**/*.test.{ts,tsx}"] },
      },
      {
        extends: true,
        test: { name: "integration", include: ["tests/**/*.test.ts"], exclude: ["tests/cluster/**"], globalSetup },
      },
      {
        extends: true,
        test: {
          name: "cluster",
          include: ["tests/cluster/**/*.test.ts"],
          globalSetup,
          fileParallelism: false,
          sequence: { groupOrder: 1 },
        },
      },
    ],
  },
});
