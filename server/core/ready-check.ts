export type Answer = "accept" | "decline" | "silent";

export interface Answering {
  playerId: string;
  ticketId: string;
  answer: Answer | null;
}

export type Fate =
  /** Stays in the ready check. */
  | "wait"
  | "play"
  /** Back in the queue with the original wait time. */
  | "requeue"
  /** Out of the queue, without a cooldown. */
  | "leave"
  | "cooldown";

export interface Verdict {
  status: "pending" | "confirmed" | "rejected" | "timeout";
  fates: Map<string, Fate>;
}

const failed = ({ answer }: Answering): boolean => answer === "decline" || answer === "silent";

function statusOf(players: readonly Answering[]): Verdict["status"] {
  if (players.some(({ answer }) => answer === "decline")) return "rejected";
  if (players.some(({ answer }) => answer === "silent")) return "timeout";
  return players.every(({ answer }) => answer === "accept") ? "confirmed" : "pending";
}

/** A party returns to the queue whole or not at all, so a member who accepted shares the fate of the rest. */
function fateAfterAccepting(party: readonly Answering[]): Fate {
  if (party.some(failed)) return "leave";
  return party.every(({ answer }) => answer === "accept") ? "requeue" : "wait";
}

/** What becomes of a match and of each player, given the answers so far. At the deadline, no answer is `silent`. */
export function judgeReadyCheck(players: readonly Answering[], punishSilence: boolean): Verdict {
  const status = statusOf(players);
  const fateOf = (player: Answering): Fate => {
    if (status === "confirmed") return "play";
    if (status === "pending" || player.answer === null) return "wait";
    if (player.answer === "decline") return "cooldown";
    if (player.answer === "silent") return punishSilence ? "cooldown" : "leave";
    return fateAfterAccepting(players.filter(({ ticketId }) => ticketId === player.ticketId));
  };
  return { status, fates: new Map(players.map((player) => [player.playerId, fateOf(player)])) };
}
