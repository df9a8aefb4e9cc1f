import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { tmpdir } from "node:os";
import { freePort } from "@/server/platform/ports";

export interface TestRedis {
  url: string;
  /** Kills it, as a crash would. */
  stop(): Promise<void>;
  freeze(): void;
  wake(): void;
  /** Starts it again on the same port, empty. */
  start(): Promise<void>;
}

/** A `redis-server` from PATH on a free loopback port, which saves nothing. */
export async function startTestRedis(flags: string[] = []): Promise<TestRedis> {
  const port = await freePort();
  let child: ChildProcess | undefined;
  const start = (): Promise<void> =>
    new Promise((resolve, reject) => {
      child = spawn("redis-server", ["--port", String(port), "--bind", "127.0.0.1", "--save", "", ...flags], {
        cwd: tmpdir(),
      });
      child.stdout!.on("data", (text) => String(text).includes("Ready to accept") && resolve());
      child.once("error", () => reject(new Error("These tests need redis-server on PATH.")));
      child.once("exit", () => reject(new Error("redis-server ended before it was ready.")));
    });
  const stop = async (): Promise<void> => {
    if (child?.kill("SIGKILL")) await once(child, "exit");
  };
  const freeze = (): void => void child?.kill("SIGSTOP");
  const wake = (): void => void child?.kill("SIGCONT");
  await start();
  return { url: `redis://127.0.0.1:${port}`, start, stop, freeze, wake };
}
