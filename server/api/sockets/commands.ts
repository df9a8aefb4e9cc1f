import type { Socket } from "socket.io";
import type { ZodType } from "zod";
import type { Acknowledgement, PlayerState } from "@/client/protocol";
import { checkPayload } from "@/server/core/payload";
import { parseOrRefuse, Refusal } from "@/server/core/refusal";
import type { PlayerToken } from "@/server/features/play/players/player-tokens";
import type { Log } from "@/server/platform/log";
import type { Throttle } from "@/server/platform/rate-limits";
import { errorBody } from "../errors";

/** One authenticated socket. */
export interface Connection {
  readonly socket: Socket;
  readonly playerId: string;
  token: PlayerToken;
  /** The newest state of its player, which says for instance whether they are banned or muted. */
  state: PlayerState;
}

export interface Command {
  run(connection: Connection, payload: unknown): Promise<object | void>;
}

/** `opaque` names the fields that hold any JSON at all. See `checkPayload`. */
export function command<Input>(
  schema: ZodType<Input>,
  run: (connection: Connection, input: Input) => Promise<object | void>,
  opaque: readonly string[] = [],
): Command {
  return {
    run(connection, payload) {
      checkPayload(payload, opaque);
      return run(connection, parseOrRefuse(schema, payload ?? {}));
    },
  };
}

/** A set of commands, and what their feature does as connections come and go. */
export interface SocketFeature {
  commands: Record<string, Command>;
  opened?(connection: Connection): void;
  /** After `connection.state` has been replaced. */
  stateChanged?(connection: Connection, previous: PlayerState): void;
  closed?(connection: Connection): void;
}

export type Dispatch = (connection: Connection, name: unknown, args: unknown[]) => Promise<void>;

/** Runs a command and acknowledges it. One that is sent without an acknowledgement still runs. */
export function dispatcher(features: readonly SocketFeature[], throttle: Throttle, log: Log): Dispatch {
  const commands = new Map<unknown, Command>(features.flatMap((feature) => Object.entries(feature.commands)));
  return async (connection, name, args) => {
    const acknowledge =
      typeof args.at(-1) === "function" ? (args.pop() as (answer: Acknowledgement) => void) : undefined;
    let answer: Acknowledgement;
    try {
      await throttle(connection.playerId);
      const known = commands.get(name);
      if (!known) throw new Refusal("not_found", `There is no command "${String(name).slice(0, 64)}".`);
      answer = { ok: true, ...(await known.run(connection, args[0])) };
    } catch (error) {
      answer = { ok: false, error: errorBody(error, log) };
    }
    acknowledge?.(answer);
  };
}
