import type { Notice } from "@/client/protocol";

const MESSAGES: Record<Notice["kind"], string> = {
  requeued: "Not everyone was ready. You are back in the queue, and you kept your place.",
  missed_ready_check: "You did not answer the ready check in time, so you left the queue.",
  ticket_expired: "No match was found in time, so you left the queue.",
  disconnected: "A connection was lost for too long, so you left the queue.",
  party_changed: "Your party changed, so you left the queue.",
  party_not_ready: "Someone in your party was not ready, so the party left the queue.",
  removed: "You were removed from the queue.",
  match_cancelled: "The match was cancelled. You are back in the queue, and you kept your place.",
};

export function notice(kind: Notice["kind"], at: Date, message: string = MESSAGES[kind]): Notice {
  return { kind, message, at: at.toISOString() };
}
