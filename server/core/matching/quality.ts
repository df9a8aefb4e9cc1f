import type { MatchQuality, PoolPlayer, PoolTicket, Proposal } from "./types";

const mean = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const range = (values: readonly number[]): number => Math.max(...values) - Math.min(...values);
const meanRating = (players: readonly PoolPlayer[]): number => mean(players.map((player) => player.rating));

/** A party's rating is the mean of its players'. */
export const ratingOfTicket = ({ players }: PoolTicket): number => meanRating(players);

/** Means are taken over players, so a party of three counts three times. */
export function measureMatch({ teams, region }: Proposal, nowMs: number): MatchQuality {
  const tickets = teams.flatMap((team) => team.tickets);
  const players = tickets.flatMap((ticket) => ticket.players);
  const waits = tickets.flatMap(({ players, sinceMs }) => players.map(() => Math.max(0, nowMs - sinceMs) / 1000));
  const pings = region === null ? [] : players.flatMap((player) => player.latencies[region] ?? []);
  return {
    ratingGap: range(tickets.map(ratingOfTicket)),
    teamGap: range(teams.map((team) => meanRating(team.tickets.flatMap((ticket) => ticket.players)))),
    meanRating: meanRating(players),
    meanWaitSeconds: mean(waits),
    maxWaitSeconds: Math.max(...waits),
    meanPingMs: pings.length > 0 ? mean(pings) : null,
    maxPingMs: pings.length > 0 ? Math.max(...pings) : null,
  };
}
