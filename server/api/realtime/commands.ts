import type { ZodType } from "zod";
import { LIMITS } from "@/client/limits";
import type { Acknowledgement, PlayerState } from "@/client/protocol";
import { reviewFields } from "@/server/core/fields/review";
import { warningAbout } from "@/server/core/fields/warning";
import { checkPayload } from "@/server/core/payload";
import { parseOrRefuse, Refusal } from "@/server/core/refusal";
import type { Subscriber } from "@/server/features/channels/subscriber";
import type { PlayerToken } from "@/server/features/play/players/player-tokens";
import { errorBody } from "../errors";
import type { Services } from "../services";
import type { ConnectionOutlet } from "./outlet";

/** One authenticated client, on any transport. */
export interface Connection {
  readonly outlet: ConnectionOutlet;
  readonly subscriber: Subscriber;
  readonly playerId: string;
  token: PlayerToken;
  /** The newest state of its player, which says for instance whether they are banned or muted. */
  state: PlayerState;
}

/** A connection whose token was accepted, before its transport has opened it. */
export type Admitted = Omit<Connection, "subscriber">;

export interface Command {
  schema: ZodType;
  opaque: readonly string[];
  run(connection: Connection, input: unknown): Promise<object | void>;
}

/** `opaque` names the fields that hold any JSON at all. See `checkPayload`. */
export function command<Input>(
  schema: ZodType<Input>,
  run: (connection: Connection, input: Input) => Promise<object | void>,
  opaque: readonly string[] = [],
): Command {
  return { schema, opaque, run: (connection, input) => run(connection, parseOrRefuse(schema, input)) };
}

/** Runs a command and resolves to its answer. It never rejects. */
export type Dispatch = (connection: Connection, name: unknown, payload: unknown) => Promise<Acknowledgement>;

export function dispatcher(commands: Record<string, Command>, { createThrottle, log, insights }: Services): Dispatch {
  const byName = new Map<unknown, Command>(Object.entries(commands));
  const throttle = createThrottle({ of: "commands", most: LIMITS.commandsPerPlayerPer10Seconds, perSeconds: 10 });
  return async (connection, name, payload) => {
    try {
      await throttle(connection.playerId);
      const found = byName.get(name);
      if (!found) throw new Refusal("not_found", `There is no command "${String(name).slice(0, 64)}".`);
      checkPayload(payload, found.opaque);
      const { input, unknown } = reviewFields(found.schema, payload ?? {});
      if (unknown.length === 0) return { ok: true, ...(await found.run(connection, input)) };
      insights.unknownFields.record(String(name), unknown);
      return { ok: true, ...(await found.run(connection, input)), warning: warningAbout(unknown) };
    } catch (error) {
      return { ok: false, error: errorBody(error, log) };
    }
  };
}
