import { z } from "zod";
import { LIMITS } from "@/client/limits";
import type { Json } from "@/client/values";
import { checkPayload } from "../payload";

export type Action = "create" | "start" | "destroy";

export interface Allocation {
  id: string;
  connection: Json;
}

/** What is stored about one match's session. */
export type Session = Record<"id" | "matchId" | "queueId" | "url", string> & {
  createdAt: Date;
  allocation: Allocation | null;
};

export interface ConfirmedMatch {
  queueVersion: number;
  region: string | null;
  teams: { name: string; players: MatchPlayer[] }[];
}
type PlayerField = "id" | "name" | "bot" | "ticketId" | "rating" | "role" | "attributes" | "pingMs";
export type MatchPlayer = Record<PlayerField, unknown>;

/** With `signedAs`, a request is signed like a webhook, under that message id. */
export type AllocatorRequest = { method: "POST" | "DELETE"; url: string; body?: string; signedAs?: string };

export interface Provider {
  name: string;
  label: string;
  /** The keys of a queue's `session` that it requires. */
  fields: readonly { key: string; label: string; schema: z.ZodType<string, string> }[];
  /** Why it cannot serve matches of `min` to `max` players. */
  refuses?(size: { min: number; max: number }): string | null;
  calls?: Calls;
}

const urlSchema = z.url({ protocol: /^https?$/, error: "must be an http or https address" }).max(LIMITS.urlLength);
export const URL_FIELD = { key: "url", label: "Allocator address", schema: urlSchema } as const;

/** How to speak to one kind of allocator. These only describe requests; the sessions feature sends and retries them. */
export interface Calls {
  /**
   * Whether the allocator knows a session by its match. If so, a slow call may be repeated before it has ended, and a
   * session can be destroyed although its id never arrived.
   */
  idempotent: boolean;
  /** Whether a session's id is made of its players' ids, so that a rematch gets the id of the match before it. */
  namesByPlayers?: boolean;
  create(session: Session, match: ConfirmedMatch): AllocatorRequest;
  /** Reads a successful reply to `create`, or throws an error that says what is wrong with it. */
  read(body: string, session: Session): Allocation;
  start(session: Session): AllocatorRequest;
  destroy(session: Session): AllocatorRequest;
}

const ID_LENGTH = 256;

export function readObject(body: string): Record<string, Json> {
  let parsed: unknown;
  try {
    parsed = JSON.parse(body);
  } catch {
    // Refused below, in words that quote the reply.
  }
  if (typeof parsed !== "object" || parsed === null || Array.isArray(parsed)) {
    throw new Error(`The reply is not a JSON object: ${body}`);
  }
  checkPayload({ reply: parsed });
  return parsed as Record<string, Json>;
}

export function readSessionId(field: string, value: Json | undefined): string {
  const id = Number.isSafeInteger(value) ? String(value) : value;
  // In a path, an id of dots alone would name another resource.
  if (typeof id === "string" && id.length <= ID_LENGTH && /[^.]/.test(id)) return id;
  throw new Error(`The reply's ${field} must be a text of 1 to ${ID_LENGTH} characters, or a whole number`);
}
