/** What the clients were told had been stored, and what they saw. Nothing here comes from the database. */
export interface Ledger {
  tickets: { id: string; playerId: string }[];
  answers: { matchId: string; playerId: string; answer: "accept" | "decline" }[];
  /** Declines that were sent, whether or not they were acknowledged: the only thing that may earn a cooldown. */
  declinesSent: { matchId: string; playerId: string }[];
  reports: { matchId: string; playerId: string; ranks: number[] }[];
  /** Who was told that they are in which party. Bots never leave one. */
  memberships: { playerId: string; partyId: string }[];
  /** The matches for which the allocator holds a session. */
  openSessions: Set<string>;
  /** Results that a game server reported. */
  results: { matchId: string; ranks: number[] }[];
  /** The text of each message, which is unique. */
  messages: string[];
  /** For each listening bot, the messages that it was delivered, in order. */
  heard: Record<string, string[]>;
  /** Bots whose own screen was not idle after the last fault had healed and they had left the queue. */
  stuck: string[];
  /** Answers that no outage explains, and states that went back in time. */
  surprises: string[];
}

export const emptyLedger = (): Ledger => ({
  tickets: [],
  answers: [],
  declinesSent: [],
  reports: [],
  memberships: [],
  openSessions: new Set(),
  results: [],
  messages: [],
  heard: {},
  stuck: [],
  surprises: [],
});
