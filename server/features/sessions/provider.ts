import type { Json } from "@/client/values";
import { checkPayload } from "@/server/core/payload";
import type { MatchView } from "@/server/features/play/matches/match-view";
import type { Call } from "@/server/platform/outbox/sender";
import type { Allocation, SessionRow } from "./session-rows";

export type Request = Omit<Call, "timeoutMs">;

/** How to speak to one kind of allocator. */
export interface Provider {
  /**
   * Whether the allocator knows a session by its match. If so, a slow call may be repeated before it has ended, and a
   * session can be destroyed although its id never arrived.
   */
  idempotent: boolean;
  create(row: SessionRow, match: MatchView): Promise<Request>;
  /** Reads a successful reply to `create`, or throws an error that says what is wrong with it. */
  read(body: string, row: SessionRow): Allocation;
  start(row: SessionRow): Promise<Request>;
  destroy(row: SessionRow): Promise<Request>;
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
