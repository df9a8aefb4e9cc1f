import { EventEmitter } from "node:events";
import type { IncomingMessage, Server, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import { packageRoot } from "./package-root";

/** The lobby and the dashboard, served by Next. */
export interface Pages {
  handle(req: IncomingMessage, res: ServerResponse): Promise<void>;
  /** Takes any WebSocket that is not Socket.IO's. Only hot reloading has one; the rest are closed. */
  upgrade(req: IncomingMessage, socket: Duplex, head: Buffer): void;
  close(): Promise<void>;
}

export async function openPages({ dev }: { dev: boolean }): Promise<Pages> {
  process.env.NEXT_TELEMETRY_DISABLED = "1";
  const NativeDate = Date;
  const { default: next } = await import("next");
  // Next listens for upgrades on the server that it is given, and would close Socket.IO's. It gets a stand-in.
  const upgrades = new EventEmitter();
  const app = next({ dev, dir: packageRoot, httpServer: upgrades as Server });
  await (dev ? app.prepare() : withoutChatter(() => app.prepare()));
  // Next wraps Date for `cacheComponents`, which is off here. The wrapper makes every date several times dearer.
  globalThis.Date = NativeDate.prototype.constructor = NativeDate;
  const handle = app.getRequestHandler();
  return {
    handle: (req, res) => handle(req, res),
    upgrade(req, socket, head) {
      const isTaken = dev && req.url?.startsWith("/_next/") && upgrades.emit("upgrade", req, socket, head);
      if (!isTaken) socket.destroy();
    },
    close: () => app.close(),
  };
}

/** Next announces its configuration file even when told to be quiet, which would land among our JSON logs. */
async function withoutChatter(work: () => Promise<void>): Promise<void> {
  const { log } = console;
  let isQuiet = true;
  // Next wraps `console.log` in turn while it starts, so this wrapper stays in place.
  console.log = (...args: unknown[]) => (isQuiet ? undefined : log(...args));
  await work().finally(() => (isQuiet = false));
}
