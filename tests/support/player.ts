import { io, type Socket } from "socket.io-client";
import { expect, vi } from "vitest";
import type { PlayerState, PlayerStatus } from "@/client/protocol";
import { POLLING } from "./eventually";

/** A player on a plain Socket.IO connection, as a game without the client package would have. */
export class TestPlayer {
  readonly socket: Socket;
  private readonly heard: [string, unknown][] = [];
  state!: PlayerState;

  constructor(
    readonly id: string,
    url: string,
    readonly token: string,
  ) {
    const options = { transports: ["websocket"], reconnection: false, autoConnect: false, forceNew: true };
    this.socket = io(url, { auth: { token }, ...options });
    this.socket.onAny((event, payload) => this.heard.push([event, payload]));
    this.socket.on("state", (state) => (this.state = state));
  }

  /** Resolves with the first state. */
  connect() {
    return new Promise<PlayerState>((resolve, reject) => {
      this.socket.once("state", resolve).once("connect_error", reject).connect();
    });
  }

  disconnect() {
    this.socket.disconnect();
  }

  /** The payload of every event of this name so far. */
  received(event: string) {
    return this.heard.filter(([name]) => name === event).map(([, payload]) => payload);
  }

  send(command: string, payload: unknown = {}) {
    return this.socket.timeout(30_000).emitWithAck(command, payload);
  }

  /** Sends a command that has to succeed. */
  async must(command: string, payload: unknown = {}) {
    const answer = await this.send(command, payload);
    expect(answer.error).toBeUndefined();
    return answer;
  }

  async reaches(status: PlayerStatus) {
    // A failed assertion is dear to build, and many players wait at once, so only the last look makes one.
    await vi
      .waitUntil(() => this.state?.status === status, POLLING)
      .catch(() => expect(this.state.status).toBe(status));
    return this.state;
  }
}
