import type { Server } from "socket.io";
import type { Services } from "../services";
import type { SocketFeature } from "./commands";

export function channelFeature(_services: Services, _io: Server): SocketFeature {
  return { commands: {} };
}
