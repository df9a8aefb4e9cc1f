import { randomBytes } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test as base } from "@playwright/test";
import { startMatchwright } from "@/tests/support/command";
import { restClient, type Rest } from "@/tests/support/rest";

export { expect } from "@playwright/test";

export interface ServerOptions {
  /** After `matchwright start`, such as `["--demo"]`. */
  args?: string[];
  env?: Record<string, string>;
}

export interface RunningServer {
  url: string;
  apiKey: string;
  /** Works once, so the first test of a file that needs an admin creates one for the rest. */
  setupLink: string;
  dataDir: string;
  api: Rest;
  /** What the server has printed so far. */
  output(): string;
  stop(): Promise<void>;
}

/** The built `matchwright start`, on a free port, with a new data folder. */
async function launchServer({ args, env }: ServerOptions = {}): Promise<RunningServer> {
  const dataDir = await mkdtemp(join(tmpdir(), "matchwright-e2e-"));
  const apiKey = randomBytes(24).toString("hex");
  const command = await startMatchwright({ args, env: { DATA_DIR: dataDir, MATCHWRIGHT_API_KEY: apiKey, ...env } });
  return {
    url: command.url,
    apiKey,
    setupLink: command.setupLink ?? "",
    dataDir,
    output: command.output,
    api: restClient(command.url, apiKey),
    async stop() {
      await command.stop();
      await rm(dataDir, { recursive: true, force: true });
    },
  };
}

interface Servers {
  forFile(file: string, options: ServerOptions): Promise<RunningServer>;
}

/**
 * Playwright's `test` with a `server`, which the tests of one file share, and `baseURL` pointing at it.
 * `test.use({ serverOptions: { args: ["--demo"] } })` changes how it starts.
 */
export const test = base.extend<{ serverOptions: ServerOptions; server: RunningServer }, { servers: Servers }>({
  serverOptions: [{}, { option: true }],
  servers: [
    async ({}, use) => {
      const current: { key?: string; server?: RunningServer } = {};
      await use({
        async forFile(file, options) {
          const key = JSON.stringify([file, options]);
          if (current.server && current.key === key) return current.server;
          await current.server?.stop();
          current.server = await launchServer(options);
          current.key = key;
          return current.server;
        },
      });
      await current.server?.stop();
    },
    { scope: "worker" },
  ],
  server: async ({ servers, serverOptions }, use, testInfo) => {
    const server = await servers.forFile(testInfo.file, serverOptions);
    await use(server);
    if (testInfo.status !== testInfo.expectedStatus) await testInfo.attach("server", { body: server.output() });
  },
  baseURL: ({ server }, use) => use(server.url),
});
