import { availableParallelism } from "node:os";
import { defineConfig } from "@playwright/test";
import { findChromium } from "./e2e/support/chromium";

export default defineConfig({
  testDir: "e2e",
  globalSetup: "./tests/support/short-runs.ts",
  // Tests wait for conditions, so these limits matter only on a slow machine or when something is broken.
  timeout: 180_000,
  expect: { timeout: 30_000 },
  // Each file has a server of its own, so files can run side by side.
  workers: Math.min(availableParallelism(), 4),
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  use: {
    launchOptions: { executablePath: await findChromium() },
    actionTimeout: 30_000,
    screenshot: "only-on-failure",
  },
});
