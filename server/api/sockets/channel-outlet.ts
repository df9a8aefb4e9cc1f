import type { Socket } from "socket.io";
import { LIMITS } from "@/client/limits";
import type { Outlet, Packet } from "@/server/features/channels/subscriber";
import { encodeEvent } from "./wire";

/** Writes to one socket, and ends it when its client stops reading. */
export class SocketOutlet implements Outlet {
  /** What waits in Engine.IO's buffer. That is emptied only once the network has taken the previous lot. */
  private unsentBytes = 0;
  private waiters: (() => void)[] | null = null;

  constructor(private readonly socket: Socket) {
    socket.conn.on("packetCreate", ({ data }: { data?: { length: number } }) => this.count(data?.length ?? 0));
    socket.conn.on("flush", () => this.release());
  }

  /** Like `socket.emit`, but with the encoding shared between all who get the packet. */
  send(packet: Packet): void {
    if (!this.socket.connected) return;
    this.socket.conn.write((packet.encoded ??= encodeEvent(packet.event, packet.payload)) as string);
  }

  async drained(): Promise<void> {
    if (this.unsentBytes === 0 || !this.socket.connected) return;
    await new Promise<void>((resolve) => (this.waiters ??= []).push(resolve));
  }

  cut(): void {
    this.socket.conn.close(true);
  }

  /** Also to be called when the socket has closed. */
  release(): void {
    this.unsentBytes = 0;
    for (const resolve of this.waiters ?? []) resolve();
    this.waiters = null;
  }

  private count(bytes: number): void {
    this.unsentBytes += bytes;
    if (this.unsentBytes > LIMITS.unsentBytesPerConnection) this.cut();
  }
}
