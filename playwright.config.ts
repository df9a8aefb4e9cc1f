import { defineConfig } from "@playwright/test";
import { findChromium } from "./e2e/support/chromium";

export default defineConfig({
  testDir: "e2e",
  // Tests wait for conditions, so these limits matter only on a slow machine or when something is broken.
  timeout: 180_000,
  expect: { timeout: 30_000 },
  workers: 1,
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  use: {
    launchOptions: { executablePath: await findChromium() },
    actionTimeout: 30_000,
    screenshot: "only-on-failure",
  },
});
