import type { Socket as TcpSocket } from "node:net";
import type { Socket } from "socket.io";

/** Socket.IO's packet type for an event. */
const EVENT = 2;

/** What `socket.emit` would write, without its search of the payload for binary data. Pass it to `socket.conn.write`. */
export const encodeEvent = (event: string, payload: unknown): string => EVENT + JSON.stringify([event, payload]);

type Connection = Socket["conn"];

/** What Engine.IO and `ws` keep to themselves. Without these, packets still leave, only at a greater cost. */
interface Internals {
  writeBuffer?: unknown[];
  transport: { socket?: { _socket?: TcpSocket } };
}

/** Kept from writing until the work at hand is done. */
const held: Connection[] = [];

function release(): void {
  for (const connection of held.splice(0)) {
    const internals = connection as unknown as Internals;
    const [packets, tcp] = [internals.writeBuffer, internals.transport.socket?._socket];
    tcp?.cork();
    connection.transport.writable = true;
    connection.transport.emit("ready");
    tcp?.uncork();
    // The list that was sent is old by now, and would keep its packets alive until a full garbage collection.
    if (packets && packets !== internals.writeBuffer) packets.length = 0;
  }
}

/**
 * Makes the packets of one turn of the event loop leave in one system call. A command's state, membership events and
 * acknowledgement would otherwise take one each, and those calls are the largest cost of a busy server.
 */
export function gatherWrites(connection: Connection): void {
  connection.on("packetCreate", () => {
    const { transport } = connection;
    if (!transport.writable || transport.name !== "websocket") return;
    transport.writable = false;
    if (held.push(connection) === 1) process.nextTick(release);
  });
}
