import type { PlayerStatus } from "@/client/protocol";
import type { QueueConfigInput } from "@/server/core/queue-config";
import type { Random } from "@/server/core/random";

/** Where a player is, as the database has it. */
export interface Place {
  id: string;
  status: PlayerStatus;
  ticketId: string | null;
  matchId: string | null;
  partyCode: string | null;
  /** Every match in which they have had a seat, newest first. */
  matches: { id: string; team: number; teams: number; playerIds: string[] }[];
}

/** What a move is drawn from. */
export interface Situation {
  random: Random;
  me: Place;
  other: Place;
  /** The player's latest match or, now and then, an older one. */
  match: Place["matches"][number];
  queue: string;
  /** As the queue was first saved. */
  config: QueueConfigInput;
}

export type Move =
  | { by: "socket"; playerId: string; command: string; payload?: object }
  | { by: "rest"; method: string; path: string; body?: object }
  | { by: "connection"; playerId: string }
  | { by: "clock"; seconds: number };

const send = ({ id }: Place, command: string, payload?: object): Move => ({
  by: "socket",
  playerId: id,
  command,
  payload,
});
const rest = (method: string, path: string, body?: object): Move => ({ by: "rest", method, path, body });

const winFor = (winner: number, teams: number) => Array.from({ length: teams }, (_, team) => (team === winner ? 1 : 2));
const anyRanks = ({ random, match }: Situation) => Array.from({ length: match.teams }, () => random.pick([1, 2]));
const anyFilters = ({ random }: Situation) => (random.share() < 0.15 ? { privateCode: "moon" } : {});

const EDITS: Partial<QueueConfigInput>[] = [
  {},
  { results: "players" },
  { results: "majority" },
  { results: "server" },
  { rating: { k: 200 } },
  { rating: { system: "glicko2" } },
  { rating: { system: "none" } },
  { readyCheck: false },
  { punishLeavers: false, reportGraceSeconds: 0 },
  { privateMatches: "refused" },
  { teams: [{ name: "side", count: 3, size: 1 }] },
  { paused: true },
];

/** How often a move is drawn for a player who is idle, queued, in a ready check, and in a match. */
type Weights = [idle: number, queued: number, readyCheck: number, inMatch: number];
const STATUSES: PlayerStatus[] = ["idle", "queued", "ready_check", "in_match"];

/** Every move has some weight everywhere, since what must be refused matters as much as what must work. */
const MOVES: Record<string, [Weights, (situation: Situation) => Move]> = {
  join: [[120, 6, 3, 8], (s) => send(s.me, "queue:join", { queue: s.queue, filters: anyFilters(s) })],
  leaveQueue: [[1, 6, 2, 1], ({ me }) => send(me, "queue:leave")],
  accept: [[1, 1, 300, 1], ({ me, match }) => send(me, "match:accept", { matchId: match.id })],
  decline: [[1, 1, 4, 1], ({ me, match }) => send(me, "match:decline", { matchId: match.id })],
  leaveMatch: [[1, 1, 2, 20], ({ me, match }) => send(me, "match:leave", { matchId: match.id })],
  reportTruly: [
    [5, 3, 1, 60],
    ({ me, match }) => send(me, "match:report", { matchId: match.id, ranks: winFor(0, match.teams) }),
  ],
  reportOwnWin: [
    [3, 2, 1, 15],
    ({ me, match }) => send(me, "match:report", { matchId: match.id, ranks: winFor(match.team, match.teams) }),
  ],
  createParty: [[4, 1, 1, 2], ({ me }) => send(me, "party:create", { maxSize: 2 })],
  joinParty: [[10, 4, 3, 4], ({ me, other }) => send(me, "party:join", { code: other.partyCode ?? "NONE" })],
  leaveParty: [[6, 2, 2, 2], ({ me }) => send(me, "party:leave")],
  kickFromParty: [[4, 2, 2, 2], ({ me, other }) => send(me, "party:kick", { playerId: other.id })],
  toggleConnection: [[2, 3, 3, 3], ({ me }) => ({ by: "connection", playerId: me.id })],

  backendTicket: [
    [14, 3, 1, 2],
    (s) => {
      const players = (s.random.share() < 0.3 ? [s.me, s.other] : [s.me]).map(({ id }) => ({ id }));
      return rest("POST", "/tickets", { queue: s.queue, players, filters: anyFilters(s) });
    },
  ],
  backendCancel: [[1, 3, 2, 1], ({ me }) => rest("DELETE", `/tickets/${me.ticketId ?? "none"}`)],
  backendAccept: [
    [1, 1, 30, 1],
    ({ me, match }) => rest("POST", `/matches/${match.id}/answers`, { playerId: me.id, accept: true }),
  ],
  start: [[1, 1, 1, 4], ({ match }) => rest("POST", `/matches/${match.id}/start`)],
  serverResult: [[3, 2, 1, 12], (s) => rest("POST", `/matches/${s.match.id}/result`, { ranks: anyRanks(s) })],
  removeFromMatch: [
    [1, 1, 2, 6],
    ({ me, match, random }) =>
      rest("DELETE", `/matches/${match.id}/players/${me.id}${random.pick(["", "?abandoned=true"])}`),
  ],

  correct: [[6, 4, 2, 5], (s) => rest("PUT", `/matches/${s.match.id}/result`, { ranks: anyRanks(s) })],
  void: [[3, 2, 1, 2], ({ match }) => rest("DELETE", `/matches/${match.id}/result`)],
  voidWins: [[2, 1, 1, 1], ({ me }) => rest("POST", `/players/${me.id}/wins/void`, { from: "2000-01-01T00:00:00Z" })],
  cancel: [[1, 1, 2, 2], ({ match }) => rest("POST", `/matches/${match.id}/cancel`)],
  ban: [[1, 2, 2, 3], ({ me }) => rest("PUT", `/players/${me.id}/ban`, { reason: "Cheating", durationMinutes: 0.5 })],
  unban: [[4, 1, 1, 1], ({ me }) => rest("DELETE", `/players/${me.id}/ban`)],
  clearCooldown: [[8, 1, 1, 1], ({ me }) => rest("DELETE", `/players/${me.id}/cooldown`)],
  editRules: [
    [3, 4, 3, 4],
    ({ queue, config, random }) =>
      rest("PUT", `/queues/${queue}`, { config: { ...config, ...random.pickEarly(EDITS) } }),
  ],
  wait: [[8, 8, 4, 12], ({ random }) => ({ by: "clock", seconds: random.pickEarly([5, 20, 61, 400]) })],
};

export function randomMove(situation: Situation): Move {
  const column = STATUSES.indexOf(situation.me.status);
  const lots = Object.values(MOVES).flatMap(([weights, draw]) => Array<typeof draw>(weights[column]).fill(draw));
  return situation.random.pick(lots)(situation);
}
