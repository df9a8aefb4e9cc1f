import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { judgeReadyCheck } from "./ready-check";

const solos = (...answers) => answers.map((answer, n) => ({ playerId: `p${n}`, ticketId: `t${n}`, answer }));
const fates = (players, punish = false) => [...judgeReadyCheck(players, punish).fates.values()];

describe("judgeReadyCheck", () => {
  it("holds everyone until the outcome is known", () => {
    expect(judgeReadyCheck(solos("accept", null), false).status).toBe("pending");
    expect(fates(solos("accept", null))).toEqual(["wait", "wait"]);
  });

  it("after a decline frees those who accepted, and keeps the prompt of the rest", () => {
    expect(fates(solos("decline", "accept", null))).toEqual(["cooldown", "requeue", "wait"]);
  });

  it("returns a party only once all of it has accepted", () => {
    const withMate = (answer) => [...solos("decline", "accept"), { playerId: "mate", ticketId: "t1", answer }];
    expect(fates(withMate(null))).toEqual(["cooldown", "wait", "wait"]);
    expect(fates(withMate("accept"))).toEqual(["cooldown", "requeue", "requeue"]);
    expect(fates(withMate("decline"))).toEqual(["cooldown", "leave", "cooldown"]);
    expect(fates(withMate("silent"), true)).toEqual(["cooldown", "leave", "cooldown"]);
  });

  it("never punishes an accept, splits a party or leaves anyone waiting once all have answered", () => {
    const seat = fc.record({ ticket: fc.nat(4), answer: fc.constantFrom("accept", "accept", "decline", "silent") });
    const property = fc.property(fc.array(seat, { minLength: 1, maxLength: 12 }), fc.boolean(), (seats, punish) => {
      const players = seats.map(({ ticket, answer }, n) => ({ playerId: `p${n}`, ticketId: `t${ticket}`, answer }));
      const verdict = judgeReadyCheck(players, punish);
      for (const { playerId, ticketId, answer } of players) {
        const fate = verdict.fates.get(playerId);
        expect(fate).not.toBe("wait");
        expect(fate === "cooldown").toBe(answer === "decline" || (answer === "silent" && punish));
        for (const mate of players.filter((other) => other.ticketId === ticketId)) {
          expect(verdict.fates.get(mate.playerId) === "requeue").toBe(fate === "requeue");
        }
      }
    });
    fc.assert(property, { seed: 7, numRuns: 300 });
  });
});
