import type { ErrorBody } from "@/client/errors";
import { LIMITS } from "@/client/limits";
import type { Outlet, Packet } from "@/server/features/channels/subscriber";

/** Writes to one client, and drops it when it stops reading. Each transport supplies the abstract members. */
export abstract class ConnectionOutlet implements Outlet {
  private unsentBytes = 0;
  private waiters: (() => void)[] | null = null;

  /** True from `Realtime.open` until the connection closes. */
  abstract readonly isOpen: boolean;
  abstract drop(): void;
  /** Tells the client why, if it is open, then closes the connection. */
  abstract end(error: ErrorBody): void;
  protected abstract write(event: string, json: string): void;

  send(packet: Packet): void {
    if (this.isOpen) this.write(packet.event, (packet.json ??= JSON.stringify(packet.payload)));
  }

  async drained(): Promise<void> {
    if (this.unsentBytes > 0 && this.isOpen) await new Promise<void>((resolve) => (this.waiters ??= []).push(resolve));
  }

  /** The transport calls this for all that it buffers, acknowledgements included. */
  buffered(bytes: number): void {
    this.unsentBytes += bytes;
    if (this.unsentBytes > LIMITS.unsentBytesPerConnection) this.drop();
  }

  /** The transport calls this when it has handed its buffer to the network. */
  flushed(): void {
    this.unsentBytes = 0;
    for (const resolve of this.waiters ?? []) resolve();
    this.waiters = null;
  }
}
