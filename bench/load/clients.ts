import { io, type Socket } from "socket.io-client";
import type { PlayerState } from "@/client/protocol";
import { mapFew } from "./backend";

const CONNECTS_AT_ONCE = 100;

/** Linux takes milliseconds to find a free port once one address uses thousands. It has all of 127/8 on loopback. */
const sourceAddress = (index: number): string | undefined =>
  process.platform === "linux" ? `127.0.0.${1 + (index % 250)}` : undefined;

export interface Client {
  socket: Socket;
  /** Missing on the bare server. */
  state?: PlayerState;
}

export function connect(client: Client): Promise<void> {
  const { socket } = client;
  return new Promise((resolve, reject) => {
    const ready = socket.auth && "token" in socket.auth && socket.auth.token ? "state" : "connect";
    socket.once(ready, () => (socket.off("connect_error", reject), resolve())).once("connect_error", reject);
    socket.connect();
  });
}

/** A connection for each token. The bare server takes empty ones. */
export function connectAll(url: string, tokens: readonly string[]): Promise<Client[]> {
  return mapFew(tokens, CONNECTS_AT_ONCE, async (token, index) => {
    const options = {
      transports: ["websocket"],
      reconnection: false,
      autoConnect: false,
      forceNew: true,
      timeout: 120_000,
      localAddress: sourceAddress(index),
    };
    const client: Client = { socket: io(url, { auth: { token }, ...options }) };
    client.socket.on("state", (state: PlayerState) => (client.state = state));
    await connect(client);
    return client;
  });
}

export function disconnectAll(clients: readonly Client[]): void {
  for (const { socket } of clients) socket.disconnect();
}
