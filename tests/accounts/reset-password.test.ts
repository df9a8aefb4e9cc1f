import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { spawnMatchwright, startMatchwright } from "../support/command";
import { callProcedure, PASSWORD, signIn, tokenIn } from "../support/staff";

const EMAIL = "ada@example.com";

test("reset-password lets a locked-out admin in, whether or not the server runs", { timeout: 300_000 }, async () => {
  const env = { DATA_DIR: mkdtempSync(join(tmpdir(), "matchwright-")) };
  let server = await startMatchwright({ env });
  onTestFinished(async () => {
    await server.stop();
    rmSync(env.DATA_DIR, { recursive: true, force: true });
  });
  const reset = (...args: string[]) => spawnMatchwright(["reset-password", ...args], { env }).ended;
  const newPassword = async (...args: string[]) => /Password: (\S+)/.exec((await reset(...args)).stdout)![1];

  const account = { token: tokenIn(server.setupLink!), name: "Ada", email: EMAIL, password: PASSWORD };
  await callProcedure(server, "invitations.accept", account);
  const { cookie } = await signIn(server, EMAIL);
  expect(await reset("bo@example.com")).toMatchObject({ code: 1, stderr: expect.stringContaining(`are: ${EMAIL}.`) });

  const whileRunning = await newPassword();
  expect((await callProcedure(server, "staff.me", undefined, { cookie })).data).toBeNull();
  expect((await signIn(server, EMAIL)).status).toBe(401);
  expect((await signIn(server, EMAIL, whileRunning)).status).toBe(200);

  await server.stop();
  const whileStopped = await newPassword("Ada@example.com");
  server = await startMatchwright({ env });
  expect((await signIn(server, EMAIL, whileStopped)).status).toBe(200);
});
