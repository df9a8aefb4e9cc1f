import type { Socket as TcpSocket } from "node:net";
import type { Socket } from "socket.io";

type EngineSocket = Socket["conn"];

/** Private fields of Engine.IO and `ws`. package.json pins Engine.IO, and engine-io-writes.test.ts fails if they change. */
interface Internals {
  writeBuffer?: unknown[];
  transport: { socket?: { _socket?: TcpSocket } };
}

/** Connections whose packets wait for the next tick. */
const held: EngineSocket[] = [];

function release(): void {
  for (const connection of held.splice(0)) {
    const internals = connection as unknown as Internals;
    const [packets, tcp] = [internals.writeBuffer, internals.transport.socket?._socket];
    tcp?.cork();
    connection.transport.writable = true;
    connection.transport.emit("ready");
    tcp?.uncork();
    // The sent list is in V8's old generation by now, and would keep its packets alive until a full collection.
    if (packets && packets !== internals.writeBuffer) packets.length = 0;
  }
}

/**
 * Makes the packets of one turn of the event loop leave in one system call. A command's state, membership events and
 * acknowledgement would otherwise take one each, and those calls are the largest cost of a busy server.
 * Corking alone cannot do it: Engine.IO writes the first packet at once, and the rest only after that has left.
 */
export function gatherWrites(connection: EngineSocket): void {
  connection.on("packetCreate", () => {
    const { transport } = connection;
    if (!transport.writable || transport.name !== "websocket") return;
    transport.writable = false;
    if (held.push(connection) === 1) process.nextTick(release);
  });
}
