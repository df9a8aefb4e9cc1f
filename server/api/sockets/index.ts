import type { Server as HttpServer, IncomingMessage } from "node:http";
import { Server, type Socket } from "socket.io";
import { LIMITS } from "@/client/limits";
import { Refusal } from "@/server/core/refusal";
import { Batcher } from "@/server/platform/batcher";
import { addressOf } from "../address";
import { errorBody } from "../errors";
import type { Services } from "../services";
import { channelFeature } from "./channel-commands";
import { type Connection, dispatcher, type SocketFeature } from "./commands";
import { matchmakingCommands } from "./matchmaking-commands";
import { Roster } from "./roster";
import { gatherWrites } from "./wire";

const HANDSHAKES_PER_TURN = 100;

export interface Sockets {
  io: Server;
  /** Closes every connection in a way that makes clients reconnect, and punishes nobody for it. */
  close(): Promise<void>;
}

/** Serves players over Socket.IO. A token is the only credential here; cookies count for nothing. */
export function attachSockets(http: HttpServer, services: Services): Sockets {
  const { log, accounts, settings, tokens, createThrottle } = services;
  // Thousands who connect at once would otherwise hold the event loop for seconds, and cost this node its locks.
  const turnstile = new Batcher<null, null>({ capacity: HANDSHAKES_PER_TURN }, (turns) => Promise.resolve(turns));
  const takeTurn = (): Promise<null> => turnstile.add(null);
  const io = new Server(http, {
    serveClient: false,
    // Next's own upgrades, in development, pass through the same server.
    destroyUpgrade: false,
    maxHttpBufferSize: LIMITS.socketPacketBytes,
    cors: { origin: (origin, answer) => answer(null, origin !== undefined && accounts.isAllowedOrigin(origin)) },
    allowRequest: (request, answer) =>
      void takeTurn().then(
        () => answer(null, mayConnectFrom(request, services)),
        (error: Error) => answer(error.message, false),
      ),
  });
  const features: SocketFeature[] = [{ commands: matchmakingCommands(services) }, channelFeature(services)];
  const roster = new Roster(services, features);
  const throttle = createThrottle({ of: "commands", most: LIMITS.commandsPerPlayerPer10Seconds, perSeconds: 10 });
  const dispatch = dispatcher(features, throttle, log);
  io.engine.on("connection", gatherWrites);
  if (settings.rateLimits) limitConnectionsPerAddress(io, settings.trustProxy);

  const admit = async (socket: Socket): Promise<void> => {
    const token: unknown = socket.handshake.auth.token;
    if (typeof token !== "string") throw new Refusal("unauthorized", "Connect with { auth: { token } }.");
    await takeTurn();
    const connection = await roster.admit(socket, await tokens.verify(token));
    socket.data = connection;
    // Socket.IO reports no disconnect for a client that went while it was being admitted.
    setImmediate(() => socket.connected || roster.release(connection));
  };
  io.use((socket, next) =>
    admit(socket).then(
      () => next(),
      (error: unknown) => next(connectError(errorBody(error, log))),
    ),
  );

  io.on("connection", (socket) => {
    const connection = socket.data as Connection;
    socket.emit("state", connection.state);
    socket.onAny((name: unknown, ...args: unknown[]) => void dispatch(connection, name, args));
    socket.on("disconnect", () => {
      roster.release(connection);
      for (const feature of features) feature.closed?.(connection);
    });
    for (const feature of features) feature.opened?.(connection);
  });

  return {
    io,
    async close() {
      await roster.drain();
      await services.store.drain();
      io.engine.close();
    },
  };
}

const connectError = (data: { message: string }): Error => Object.assign(new Error(data.message), { data });

/** Only browsers send an origin. */
function mayConnectFrom({ headers: { origin, host } }: IncomingMessage, { accounts }: Services): boolean {
  return origin === undefined || origin.endsWith(`://${host}`) || accounts.isAllowedOrigin(origin);
}

function limitConnectionsPerAddress(io: Server, trustedProxies: number): void {
  const counts = new Map<string, number>();
  const add = (address: string, change: number): void => {
    const count = (counts.get(address) ?? 0) + change;
    if (count > 0) counts.set(address, count);
    else counts.delete(address);
  };
  io.engine.on("connection", (transport: Socket["conn"]) => {
    const address = addressOf(transport.request, trustedProxies);
    add(address, 1);
    transport.once("close", () => add(address, -1));
  });
  io.use((socket, next) => {
    const most = LIMITS.connectionsPerAddress;
    if ((counts.get(addressOf(socket.request, trustedProxies)) ?? 0) <= most) return next();
    next(connectError(new Refusal("rate_limited", `One address can have at most ${most} connections.`).toBody()));
  });
}
