/** Every event that a webhook can subscribe to. */
export const EVENT_TYPES = [
  { type: "ticket.created", group: "Tickets", summary: "Players joined a queue" },
  { type: "ticket.requeued", group: "Tickets", summary: "A ticket returned to its queue" },
  { type: "ticket.matched", group: "Tickets", summary: "A ticket's match has its session" },
  { type: "ticket.ended", group: "Tickets", summary: "A ticket was cancelled or expired" },
  { type: "match.created", group: "Matches", summary: "A ready check opened" },
  { type: "match.rejected", group: "Matches", summary: "A player declined" },
  { type: "match.timeout", group: "Matches", summary: "A ready check ran out" },
  { type: "match.confirmed", group: "Matches", summary: "Everyone accepted" },
  { type: "match.ready", group: "Matches", summary: "Players were told where to go" },
  { type: "match.started", group: "Matches", summary: "The session started" },
  { type: "match.cancelled", group: "Matches", summary: "A match was cancelled, expired or voided" },
  { type: "match.finished", group: "Results", summary: "A result was recorded" },
  { type: "match.disputed", group: "Results", summary: "Players' reports disagree" },
  { type: "match.corrected", group: "Results", summary: "A moderator replaced a result" },
  { type: "punishment.created", group: "Punishments", summary: "A cooldown, ban or mute began" },
  { type: "punishment.ended", group: "Punishments", summary: "One ran out or was lifted" },
] as const;

/** What a webhook's `events` may hold. */
export const EVENT_PATTERNS = ["*", "ticket.*", "match.*", "punishment.*", ...EVENT_TYPES.map(({ type }) => type)];

export function typesMatching(patterns: readonly string[]): string[] {
  const matches = (type: string): boolean =>
    patterns.some((pattern) => (pattern.endsWith("*") ? type.startsWith(pattern.slice(0, -1)) : pattern === type));
  return EVENT_TYPES.map(({ type }) => type).filter(matches);
}
