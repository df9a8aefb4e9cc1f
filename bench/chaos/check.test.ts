import { expect, it } from "vitest";
import { findViolations } from "./check";
import { emptyLedger } from "./ledger";

/** A and B play m1, which A wins; then B declines m2. */
function honestRun() {
  const seat = (matchId, playerId, team, answer, second) => ({
    ...{ matchId, playerId, team, answer },
    ticketId: `${playerId}-${matchId}`,
    createdAt: new Date(second * 1000),
  });
  const seats = [seat("m1", "A", 0, "accept", 0), seat("m1", "B", 1, "accept", 0), seat("m2", "B", 1, "decline", 9)];
  const ledger = {
    ...emptyLedger(),
    tickets: [{ id: "A-m1", playerId: "A" }],
    answers: seats.map(({ matchId, playerId, answer }) => ({ matchId, playerId, answer })),
    declinesSent: [{ matchId: "m2", playerId: "B" }],
    results: [{ matchId: "m1", ranks: [1, 2] }],
    messages: ["one", "two"],
    heard: { A: ["one", "two"] },
  };
  const stored = {
    tickets: [{ id: "A-m1", endReason: "matched" }],
    matches: [
      { id: "m1", status: "finished", ranks: [1, 2], endedAt: new Date(5000) },
      { id: "m2", status: "rejected", ranks: [], endedAt: new Date(10_000) },
    ],
    seats,
    punishments: [{ playerId: "B", matchId: "m2", forgiven: false }],
    ratings: [
      { playerId: "A", rating: 1516, games: 1 },
      { playerId: "B", rating: 1484, games: 1 },
    ],
    players: [
      { id: "A", partyId: null },
      { id: "B", partyId: null },
    ],
    busyPlayerIds: [],
    messages: ["one", "two"],
  };
  return { ledger, stored };
}

it("finds nothing in an honest run", () => {
  const { ledger, stored } = honestRun();
  expect(findViolations(ledger, stored)).toEqual([]);
});

it.each([
  ["lost ticket", ({ stored }) => stored.tickets.pop()],
  ["lost ticket", ({ stored }) => (stored.tickets[0].endReason = "disconnected")],
  ["lost answer", ({ stored }) => (stored.seats[0].answer = null)],
  ["lost cooldown", ({ stored }) => stored.punishments.pop()],
  ["lost result", ({ ledger }) => (ledger.results[0].ranks = [2, 1])],
  ["lost message", ({ ledger }) => ledger.messages.push("three")],
  ["lost party", ({ ledger }) => ledger.memberships.push({ playerId: "A", partyId: "p" })],
  ["split party", ({ stored }) => stored.players.splice(0, 1, { id: "A", partyId: "p" }, { id: "C", partyId: "p" })],
  ["leaked session", ({ ledger }) => ledger.openSessions.add("m1")],
  ["misdelivered", ({ ledger }) => ledger.heard.A.reverse()],
  ["misdelivered", ({ ledger }) => ledger.heard.A.push("two")],
  ["two matches", ({ stored }) => (stored.seats[2].createdAt = new Date(4000))],
  ["wrong rating", ({ stored }) => (stored.ratings[0].rating = 1532)],
  ["unfair punishment", ({ stored }) => stored.punishments.push({ playerId: "A", matchId: "m2", forgiven: false })],
  ["unfair punishment", ({ stored }) => stored.punishments.push({ ...stored.punishments[0] })],
  ["stuck", ({ stored }) => stored.busyPlayerIds.push("A")],
])("finds a planted fault: %s", (kind, plant) => {
  const run = honestRun();
  plant(run);
  expect(findViolations(run.ledger, run.stored)).toEqual([expect.stringMatching(`^${kind}:`)]);
});
