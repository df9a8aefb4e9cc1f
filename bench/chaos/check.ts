import type { Ledger } from "./ledger";

/** What the server holds at the end. */
export interface Stored {
  tickets: { id: string; endReason: string | null }[];
  matches: { id: string; status: string; ranks: number[]; endedAt: Date | null }[];
  seats: {
    matchId: string;
    playerId: string;
    team: number;
    ticketId: string;
    answer: string | null;
    createdAt: Date;
  }[];
  punishments: { playerId: string; matchId: string | null; forgiven: boolean }[];
  ratings: { playerId: string; rating: number; games: number }[];
  players: { id: string; partyId: string | null }[];
  busyPlayerIds: string[];
  /** The channel's history, oldest first. */
  messages: string[];
}

interface Standing {
  rating: number;
  games: number;
}

export const ELO = { initial: 1500, k: 32 };

/** Bots never stay away or wait for as long as the queue allows, so a ticket that ends otherwise was lost. */
const FAIR_ENDS = new Set(["matched", "left", "ready_check_failed"]);

const keyOf = ({ matchId, playerId }: { matchId: string | null; playerId: string }): string =>
  `${playerId} in ${matchId}`;

/** Every way in which the server broke a promise, one line each. */
export function findViolations(ledger: Ledger, stored: Stored): string[] {
  return [
    ...lostWrites(ledger, stored),
    ...misdeliveries(ledger, stored),
    ...doubleBookings(stored),
    ...splitParties(stored),
    ...wrongRatings(stored),
    ...unfairPunishments(ledger, stored),
    ...[...new Set([...ledger.stuck, ...stored.busyPlayerIds])].map((id) => `stuck: ${id}`),
    ...[...ledger.openSessions].map((matchId) => `leaked session: ${matchId}`),
    ...ledger.surprises.map((surprise) => `unexpected: ${surprise}`),
  ];
}

function* lostWrites(ledger: Ledger, stored: Stored): Iterable<string> {
  const ends = new Map(stored.tickets.map(({ id, endReason }) => [id, endReason]));
  const answers = new Map(stored.seats.map((seat) => [keyOf(seat), seat.answer]));
  const results = new Map(stored.matches.map(({ id, ranks }) => [id, ranks.join()]));
  const punished = new Set(stored.punishments.filter(({ forgiven }) => !forgiven).map(keyOf));
  const messages = new Set(stored.messages);
  for (const { id } of ledger.tickets)
    if (!FAIR_ENDS.has(ends.get(id) ?? "")) yield `lost ticket: ${id} (${ends.get(id)})`;
  for (const given of ledger.answers) {
    if (answers.get(keyOf(given)) !== given.answer) yield `lost answer: ${keyOf(given)}`;
    if (given.answer === "decline" && !punished.has(keyOf(given))) yield `lost cooldown: ${keyOf(given)}`;
  }
  // Every bot reports the same ranks for a match, so each report has to end as the result.
  for (const { matchId, ranks } of [...ledger.reports, ...ledger.results]) {
    if (results.get(matchId) !== ranks.join()) yield `lost result: ${matchId}`;
  }
  const parties = new Map(stored.players.map(({ id, partyId }) => [id, partyId]));
  for (const { playerId, partyId } of ledger.memberships) {
    if (parties.get(playerId) !== partyId) yield `lost party: ${playerId}`;
  }
  for (const text of ledger.messages) if (!messages.has(text)) yield `lost message: ${text}`;
}

function* misdeliveries({ heard }: Ledger, { messages }: Stored): Iterable<string> {
  if (new Set(messages).size < messages.length) yield "misdelivered: a message is stored twice";
  for (const [playerId, texts] of Object.entries(heard)) {
    const at = Array.from({ length: Math.max(texts.length, messages.length) }).findIndex(
      (_, n) => texts[n] !== messages[n],
    );
    if (at >= 0) yield `misdelivered: ${playerId} got ${texts[at]} where history has ${messages[at]}`;
  }
}

/** A played match holds its players from its start to its end, and uses up their tickets. */
function* doubleBookings({ matches, seats }: Stored): Iterable<string> {
  const playedUntil = new Map(
    matches.filter(({ status }) => status === "finished").map(({ id, endedAt }) => [id, endedAt]),
  );
  const lastPlayed = new Map<string, Stored["seats"][number]>();
  for (const seat of seats.toSorted((a, b) => a.createdAt.getTime() - b.createdAt.getTime())) {
    const before = lastPlayed.get(seat.playerId);
    if (before && (before.ticketId === seat.ticketId || seat.createdAt < (playedUntil.get(before.matchId) as Date))) {
      yield `two matches: ${keyOf(seat)} and ${before.matchId}`;
    }
    if (playedUntil.has(seat.matchId)) lastPlayed.set(seat.playerId, seat);
  }
}

/** A party is in a match whole and on one team. */
function* splitParties({ players, seats }: Stored): Iterable<string> {
  const teams = new Map(seats.map((seat) => [keyOf(seat), seat.team]));
  const matesOf = new Map(
    players.map(({ id, partyId }) => [id, players.filter((other) => partyId && other.partyId === partyId)]),
  );
  for (const seat of seats) {
    const isApart = ({ id }: { id: string }): boolean => teams.get(keyOf({ ...seat, playerId: id })) !== seat.team;
    if (matesOf.get(seat.playerId)?.some(isApart)) yield `split party: ${keyOf(seat)}`;
  }
}

/** Works out Elo again from the results alone. Each bot plays in one queue, and a team counts as its mean. */
function* wrongRatings({ matches, seats, ratings }: Stored): Iterable<string> {
  const players = new Map<string, Standing>();
  const sides = new Map<string, string[]>();
  for (const { matchId, team, playerId } of seats) {
    sides.set(`${matchId} ${team}`, [...(sides.get(`${matchId} ${team}`) ?? []), playerId]);
  }
  const standingOf = (playerId: string): Standing => {
    if (!players.has(playerId)) players.set(playerId, { rating: ELO.initial, games: 0 });
    return players.get(playerId) as Standing;
  };
  const mean = (team: Standing[]): number => team.reduce((sum, { rating }) => sum + rating, 0) / team.length;
  const finished = matches.filter(({ status }) => status === "finished");
  for (const { id, ranks } of finished.toSorted((a, b) => Number(a.endedAt) - Number(b.endedAt))) {
    const ranked = (rank: number): Standing[] => (sides.get(`${id} ${ranks.indexOf(rank)}`) ?? []).map(standingOf);
    const [winners, losers] = [ranked(1), ranked(2)];
    const points = ELO.k / (1 + 10 ** ((mean(winners) - mean(losers)) / 400));
    for (const player of winners) player.rating += points;
    for (const player of losers) player.rating -= points;
    for (const player of [...winners, ...losers]) player.games++;
  }
  const held = new Map(ratings.map((rating) => [rating.playerId, rating]));
  for (const playerId of new Set([...players.keys(), ...held.keys()])) {
    const [due, has] = [players.get(playerId), held.get(playerId)];
    if (due?.games !== has?.games || Math.abs((due?.rating ?? 0) - (has?.rating ?? 0)) > 1e-6) {
      yield `wrong rating: ${playerId} has ${has?.rating} from ${has?.games} games, not ${due?.rating} from ${due?.games}`;
    }
  }
}

function* unfairPunishments({ declinesSent }: Ledger, { punishments }: Stored): Iterable<string> {
  const earned = new Set(declinesSent.map(keyOf));
  for (const punishment of punishments) {
    if (!earned.delete(keyOf(punishment)) && !punishment.forgiven) yield `unfair punishment: ${keyOf(punishment)}`;
  }
}
