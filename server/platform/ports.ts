import { once } from "node:events";
import { createServer, type AddressInfo } from "node:net";
import { Refusal } from "@/server/core/refusal";
import { errorCode, errorLine } from "./errors";

/** Listens on a port and lets go of it again. Rejects as `listen` does; port 0 gives any free port. */
async function probePort(port: number, host: string): Promise<number> {
  const server = createServer((socket) => socket.destroy()).listen(port, host);
  await once(server, "listening");
  const bound = (server.address() as AddressInfo).port;
  await once(server.close(), "close");
  return bound;
}

/** Says in one line why the server could not listen, before any slow work is done. */
export async function refuseUnusablePort(port: number, host: string): Promise<void> {
  try {
    await probePort(port, host);
  } catch (error) {
    throw listenRefusal(error, port, host);
  }
}

function listenRefusal(error: unknown, port: number, host: string): Refusal {
  switch (errorCode(error)) {
    case "EADDRINUSE":
      return new Refusal(
        "conflict",
        `Port ${port} is already in use on ${host}. Stop what uses it, or set another PORT.`,
      );
    case "EACCES":
      return new Refusal("forbidden", `This user may not listen on port ${port}. Set a PORT above 1023.`);
    default:
      return new Refusal(
        "invalid",
        `Cannot listen on ${host} (${errorLine(error)}). Set HOST to an address of this machine.`,
      );
  }
}

export function freePort(): Promise<number> {
  return probePort(0, "127.0.0.1");
}
