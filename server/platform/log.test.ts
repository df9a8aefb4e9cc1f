import { expect, test } from "vitest";
import { createLog } from "./log";

test("lines are JSON, and hold no secret", () => {
  const apiKey = "k".repeat(32);
  const lines: string[] = [];
  const log = createLog({ logLevel: "info", apiKey }, { write: (line) => lines.push(line) });

  log.info({ playerId: "ada", token: "hunter2", req: { headers: { cookie: "hunter2" } } }, `refused ${apiKey}`);
  const error = Object.assign(new Error("no route to redis://:hunter2@cache:6379"), { detail: "row (hunter2)" });
  log.error({ err: error }, "failed");
  log.debug("below the level");

  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { level: "info", playerId: "ada", msg: "refused [redacted]" },
    { level: "error", err: { message: "no route to redis://:[redacted]@cache:6379" } },
  ]);
  expect(lines.join()).not.toContain("hunter2");
});
