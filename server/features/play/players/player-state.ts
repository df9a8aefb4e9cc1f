import type { MatchState, PartyState, PlayerState, PlayerStatus, TeamState, TicketState } from "@/client/protocol";
import type { WaitHint } from "@/server/core/matching/types";
import { costOfLeaving } from "../matches/leaving-steps";
import { hasSay, verdictOf } from "../matches/report-steps";
import { recentNotices } from "../matches/result-notices";
import { activePunishment } from "../punishments/punishment-steps";
import { matchChannel, partyChannel } from "../store/moves";
import type { MatchRow, PartyRow, PlayerRow, SeatRow, TicketRow } from "../store/rows";
import type { Workset } from "../store/workset";

export type SignJoinToken = (match: MatchRow, seat: SeatRow, now: Date) => string;

/** Everything that one player may know about themselves. The only place that decides it. */
export function playerState(work: Workset, player: PlayerRow, signJoinToken: SignJoinToken): PlayerState {
  const ticket = work.tickets.get(player.ticketId);
  const match = work.matches.get(player.matchId);
  const seat = work.seats.get(player.matchId, player.id);
  const party = work.parties.get(player.partyId);
  const cooldown = activePunishment(work, player.id, "cooldown");
  const sentence = (kind: "ban" | "mute"): PlayerState["ban"] => {
    const punishment = activePunishment(work, player.id, kind);
    return punishment && { until: punishment.until?.toISOString() ?? null, reason: punishment.reason };
  };
  return {
    version: player.version,
    now: work.now.toISOString(),
    status: playerStatus(player, match),
    player: { id: player.id, name: player.name, kind: player.kind },
    ratings: Object.fromEntries(work.ratings.of(player.id).map(({ queueId, rating }) => [queueId, rating])),
    ticket: ticket && ticketState(work, ticket),
    match: match && seat && matchState(work, match, seat, signJoinToken),
    party: party && partyState(party),
    cooldown: cooldown?.until ? { until: cooldown.until.toISOString(), reason: cooldown.reason } : undefined,
    ban: sentence("ban"),
    mute: sentence("mute"),
    notice: player.notice ?? undefined,
    lastResult: player.lastResult ?? undefined,
    resultNotices: recentNotices(work, player),
  };
}

export function playerStatus(
  player: Pick<PlayerRow, "ticketId">,
  match: { session: unknown } | null | undefined,
): PlayerStatus {
  if (match) return match.session ? "in_match" : "ready_check";
  return player.ticketId ? "queued" : "idle";
}

function currentHint(ticket: TicketRow): WaitHint {
  if (ticket.status === "proposed") return { reason: "Waiting for everyone to be ready", next: null };
  if (ticket.graceEndsAt) return { reason: "Waiting for a player to reconnect", next: null };
  return ticket.hint ?? { reason: "Looking for players", next: null };
}

/** In a large pool a ticket's turn for a new hint comes seldom, so the stored estimate may have run out. */
function currentEstimate(work: Workset, ticket: TicketRow): number | null {
  const { estimatedWaitSeconds: seconds, since, graceEndsAt } = ticket;
  const { config, overrun } = work.queues.get(ticket.queueId);
  if (seconds === null || graceEndsAt || config.paused || overrun) return null;
  return since.getTime() + seconds * 1000 > work.now.getTime() ? seconds : null;
}

function ticketState(work: Workset, ticket: TicketRow): TicketState {
  const { reason, next } = currentHint(ticket);
  const inSeconds = next ? Math.ceil((next.atMs - work.now.getTime()) / 1000) : 0;
  const coming = next && inSeconds > 0 ? { change: next.change, at: new Date(next.atMs).toISOString() } : null;
  return {
    id: ticket.id,
    queue: ticket.queueId,
    since: ticket.since.toISOString(),
    estimatedWaitSeconds: currentEstimate(work, ticket),
    waitingOn: coming ? `${reason}; ${coming.change} in ${inSeconds} s.` : `${reason}.`,
    hint: { reason, next: coming },
  };
}

function matchState(work: Workset, match: MatchRow, own: SeatRow, signJoinToken: SignJoinToken): MatchState {
  const seats = work.seats.of(match.id);
  const { readyCheck, results } = work.config(match);
  const state: MatchState = {
    id: match.id,
    queue: match.queueId,
    status: match.status,
    deadline: match.deadline?.toISOString() ?? null,
    readyCheckSeconds: readyCheck ? readyCheck.seconds : 0,
    accepted: seats.filter(({ answer }) => answer === "accept").length,
    size: seats.length,
    answer: own.answer === "silent" ? null : own.answer,
    region: match.region,
    channel: matchChannel(match),
    results: results === "server" ? "server" : "players",
    majority: results === "majority",
    rated: match.rated,
    private: match.private,
  };
  if (!match.confirmedAt) return state;
  const others = seats.filter((seat) => seat !== own);
  const standing = verdictOf(work, match)?.ranks;
  return Object.assign(state, {
    teams: teamStates(match, seats),
    team: own.team,
    session: match.session ? { joinToken: signJoinToken(match, own, work.now), ...match.session } : undefined,
    report: own.reportedRanks.length > 0 ? own.reportedRanks : undefined,
    othersReport: others.find((seat) => seat.reportedRanks.length > 0 && hasSay(work, seat))?.reportedRanks,
    reportStands: standing && state.deadline ? { ranks: standing, at: state.deadline } : undefined,
    alone: others.length > 0 && others.every(({ leftAt }) => leftAt !== null),
    leaving: costOfLeaving(work, match, own.playerId),
  });
}

function teamStates(match: MatchRow, seats: readonly SeatRow[]): TeamState[] {
  return match.teamNames.map((name, team) => ({
    name,
    players: seats
      .filter((seat) => seat.team === team)
      .map(({ playerId, name, rating, bot, role, leftAt }) => ({
        id: playerId,
        name,
        rating,
        bot,
        role,
        left: leftAt !== null,
      })),
  }));
}

function partyState(party: PartyRow): PartyState {
  return {
    id: party.id,
    code: party.code,
    leader: party.leaderId,
    members: party.members.map(({ id, name }) => ({ id, name })),
    maxSize: party.maxSize,
    channel: partyChannel(party),
  };
}
