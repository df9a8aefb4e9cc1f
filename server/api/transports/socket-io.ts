import type { Server as HttpServer } from "node:http";
import { attach } from "engine.io";
import { type DisconnectReason, Server, type Socket } from "socket.io";
import type { ErrorBody } from "@/client/errors";
import { LIMITS } from "@/client/limits";
import { Refusal } from "@/server/core/refusal";
import { errorBody } from "../errors";
import type { Realtime } from "../realtime";
import type { Admitted } from "../realtime/commands";
import { ConnectionOutlet } from "../realtime/outlet";
import type { Services } from "../services";
import { gatherWrites } from "./engine-io-writes";

/** One side closed on purpose. Any other end of a connection is a timeout. */
const DELIBERATE: readonly DisconnectReason[] = ["client namespace disconnect", "server namespace disconnect"];

class SocketIoOutlet extends ConnectionOutlet {
  constructor(private readonly socket: Socket) {
    super();
  }

  get isOpen(): boolean {
    return this.socket.connected;
  }

  drop(): void {
    this.socket.conn.close(true);
  }

  end(error: ErrorBody): void {
    if (!this.isOpen) return void this.socket.conn.close();
    this.socket.emit("closing", error);
    this.socket.disconnect(true);
  }

  /** What `socket.emit` would write (2 is the packet type of an event), without encoding the payload for each client. */
  protected write(event: string, json: string): void {
    this.socket.conn.write(`2["${event}",${json}]`);
  }
}

/** Serves players over Socket.IO. The returned function closes every connection in a way that makes clients reconnect. */
export function attachSocketIo(http: HttpServer, realtime: Realtime, { accounts, log }: Services): () => void {
  // Left to itself, Socket.IO could load another version of Engine.IO than the one that `gatherWrites` is pinned to.
  const engine = attach(http, {
    path: "/socket.io",
    // Next's own upgrades, in development, pass through the same server.
    destroyUpgrade: false,
    maxHttpBufferSize: LIMITS.socketPacketBytes,
    cors: { origin: (origin, answer) => answer(null, origin !== undefined && accounts.isAllowedOrigin(origin)) },
    allowRequest: (request, answer) =>
      void realtime.allowsOrigin(request).then(
        (allowed) => answer(null, allowed),
        (error: Error) => answer(error.message, false),
      ),
  });
  const io = new Server().bind(engine);
  engine.on("connection", (conn: Socket["conn"]) => {
    gatherWrites(conn);
    conn.once("close", realtime.countAddress(conn.request));
  });

  io.use(async (socket, next) => {
    try {
      realtime.checkAddress(socket.request);
      const token: unknown = socket.handshake.auth.token;
      if (typeof token !== "string") throw new Refusal("unauthorized", "Connect with { auth: { token } }.");
      socket.data = await realtime.admit(new SocketIoOutlet(socket), token);
      next();
    } catch (error) {
      const data = errorBody(error, log);
      next(Object.assign(new Error(data.message), { data }));
    }
  });

  io.on("connection", (socket) => {
    const connection = realtime.open(socket.data as Admitted);
    socket.conn.on("packetCreate", ({ data = "" }: { data?: string }) => connection.outlet.buffered(data.length));
    socket.conn.on("flush", () => connection.outlet.flushed());
    socket.on("disconnect", (reason) => realtime.close(connection, DELIBERATE.includes(reason) ? "leave" : "timeout"));
    socket.onAny((name: unknown, ...args: unknown[]) => {
      const acknowledge = typeof args.at(-1) === "function" ? (args.pop() as (answer: object) => void) : undefined;
      void realtime.dispatch(connection, name, args[0]).then(acknowledge);
    });
  });
  return () => void engine.close();
}
