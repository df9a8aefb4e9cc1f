import { mkdtempSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { hostname, tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { lockDataFolder } from "./data-folder";

let folder: string;
const lockFile = () => join(folder, "matchwright.lock");

beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), "matchwright-lock-"))));
afterEach(() => rmSync(folder, { recursive: true }));

function tryLock(): string {
  const lock = lockDataFolder(folder);
  if (!lock.isOurs) return lock.holder;
  lock.release();
  return "free";
}

test("a folder has one holder until it is released", () => {
  const lock = lockDataFolder(folder);
  expect(tryLock()).toBe(`process ${process.pid}`);
  if (lock.isOurs) lock.release();
  expect(tryLock()).toBe("free");
});

test("a lock whose process id now belongs to another process is taken over", () => {
  writeFileSync(lockFile(), JSON.stringify({ pid: process.pid, identity: "an earlier one", host: hostname() }));
  expect(tryLock()).toBe("free");
});

test("a lock from another host counts only while it is fresh", () => {
  writeFileSync(lockFile(), JSON.stringify({ pid: 1, identity: "1", host: "elsewhere" }));
  expect(tryLock()).toBe("a process on elsewhere");
  utimesSync(lockFile(), new Date(0), new Date(0));
  expect(tryLock()).toBe("free");
});
