import { v7 as uuid } from "uuid";
import { type Fate, judgeReadyCheck } from "@/server/core/ready-check";
import { Refusal } from "@/server/core/refusal";
import { notice } from "../players/notices";
import { OFFENCES, startCooldown } from "../punishments/punishment-steps";
import type { MatchRow, PlayerRow, SeatRow } from "../store/rows";
import type { Workset } from "../store/workset";
import { endTicket, isInPool, requeueTicket, reviseTicket } from "../tickets/ticket-steps";
import type { Offer } from "./offer";
import { standingOf } from "./queue-policy";
import { confirmMatch } from "./session-steps";

/** Turns the matcher's offer into a match, unless the rules or one of its tickets changed meanwhile. */
export function openMatch(work: Workset, offer: Offer): MatchRow | null {
  const { version, config } = work.queues.get(offer.queueId);
  const stands = ({ id, revision }: Offer["tickets"][number]): boolean => {
    const ticket = work.tickets.get(id);
    return ticket !== undefined && ticket.revision === revision && isInPool(ticket);
  };
  if (version !== offer.queueVersion || !offer.tickets.every(stands)) return null;

  const tickets = offer.tickets.map(({ id }) => work.ticket(id));
  const standing = standingOf(work, config, tickets);
  const match = work.matches.insert({
    id: uuid(),
    queueId: offer.queueId,
    queueVersion: version,
    status: "pending",
    teamNames: offer.teamNames,
    region: offer.region,
    quality: offer.quality,
    deadline: work.after(config.readyCheck ? config.readyCheck.seconds : 0),
    excused: false,
    rated: standing.rated,
    private: standing.private,
    session: null,
    ranks: [],
    resultSource: null,
    endReason: null,
    createdAt: work.now,
    confirmedAt: null,
    endedAt: null,
  });
  work.pinConfig(match, config);
  for (const ticket of tickets) reviseTicket(work, ticket, { status: "proposed", matchId: match.id });
  for (const seat of offer.seats) {
    const answer = config.readyCheck ? null : "accept";
    // The spread goes last on the hot path: Node 20 makes a new hidden class for each object that begins with one.
    work.seats.insert({
      matchId: match.id,
      answer,
      reportedRanks: [],
      reportedAt: null,
      reportLate: false,
      reportLost: false,
      leftAt: null,
      leftHow: null,
      createdAt: work.now,
      ...seat,
    });
    work.players.update(work.player(seat.playerId), { matchId: match.id, notice: null });
  }
  work.emit({ type: "match.created", match });
  if (!config.readyCheck) confirmMatch(work, match);
  return match;
}

export function seatOf(work: Workset, match: MatchRow, playerId: string): SeatRow {
  const seat = work.seats.get(match.id, playerId);
  if (!seat) throw new Refusal("forbidden", `The player "${playerId}" is not in the match "${match.id}".`);
  return seat;
}

export function answerReadyCheck(work: Workset, match: MatchRow, playerId: string, answer: "accept" | "decline"): void {
  const seat = seatOf(work, match, playerId);
  if (seat.answer === answer) return;
  if (seat.answer === "accept" || seat.answer === "decline") {
    throw new Refusal("conflict", `A first answer is final, and it was "${seat.answer}".`);
  }
  if (work.player(playerId).matchId !== match.id) throw new Refusal("conflict", "This ready check is over.");
  recordAnswer(work, match, seat, answer);
  settleReadyCheck(work, match);
}

/** At the deadline, whoever has not answered is silent. */
export function closeReadyCheck(work: Workset, match: MatchRow): void {
  for (const seat of work.seats.of(match.id)) if (seat.answer === null) recordAnswer(work, match, seat, "silent");
  settleReadyCheck(work, match);
}

function recordAnswer(work: Workset, match: MatchRow, seat: SeatRow, answer: NonNullable<SeatRow["answer"]>): void {
  work.seats.update(seat, { answer });
  work.emit({ type: "match.answered", match, playerId: seat.playerId, answer });
}

/** Gives each player who is still in the ready check the fate that the answers so far have decided. */
export function settleReadyCheck(work: Workset, match: MatchRow): void {
  const { readyCheck } = work.config(match);
  const punishSilence = readyCheck !== false && readyCheck.punishTimeout && !match.excused;
  const { status, fates } = judgeReadyCheck(work.seats.of(match.id), punishSilence);
  if (status === "pending") return;
  if (status === "confirmed") return confirmMatch(work, match);

  if (match.status === "pending") {
    work.matches.update(match, { status });
    work.emit({ type: `match.${status}`, match });
  }
  for (const player of work.playersIn(match)) {
    // Requeueing a party takes its later members out of the match too.
    if (player.matchId === match.id) meetFate(work, match, player, fates.get(player.id) ?? "wait");
  }
  if (work.playersIn(match).length === 0) work.matches.update(match, { deadline: null, endedAt: work.now });
}

function meetFate(work: Workset, match: MatchRow, player: PlayerRow, fate: Fate): void {
  if (fate === "wait") return;
  const ticket = work.tickets.get(player.ticketId);
  if (fate === "requeue" && ticket) return requeueTicket(work, ticket, notice("requeued", work.now));

  const { answer } = seatOf(work, match, player.id);
  if (ticket) endTicket(work, ticket, "ready_check_failed");
  const accepted = fate === "requeue" ? "party_changed" : "party_not_ready";
  const why = answer === "decline" ? null : notice(answer === "silent" ? "missed_ready_check" : accepted, work.now);
  work.players.update(player, { matchId: null, notice: why });
  if (fate === "cooldown")
    startCooldown(work, player.id, match, answer === "decline" ? OFFENCES.decline : OFFENCES.silent);
}
