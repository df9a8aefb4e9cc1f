import { expect, it } from "vitest";
import { NOW_MS, party, queue, solo } from "@/tests/support/pool-examples";
import type { QueueConfig } from "../queue-config";
import { createExplainer } from "./explain";
import type { PoolTicket } from "./types";

const SKILL = { id: "skill", type: "spread", attribute: "rating", max: 100, expand: [{ afterSeconds: 10, max: 200 }] };
const CONDUCT = { id: "conduct", type: "atMost", attribute: "toxicity", value: "medium" };

const explainFirst = (config: QueueConfig, tickets: PoolTicket[]) =>
  createExplainer(config, tickets, NOW_MS)(tickets[0]!);

it("counts whom each rule excludes, and says when it relaxes", () => {
  const config = queue(2, 1, [SKILL, CONDUCT, { id: "off", type: "same", attribute: "style", enabled: false }]);
  const player = (id: string, rating: number, toxicity = "low") =>
    solo(id, { rating, attributes: { toxicity }, waitSeconds: 2 });
  const explanation = explainFirst(config, [
    player("a", 1500),
    player("b", 1700),
    player("c", 1900),
    player("d", 900, "high"),
  ]);
  expect(explanation.rules.map(({ id, excluded, relaxesAtMs }) => [id, excluded, relaxesAtMs])).toEqual([
    ["skill", 3, NOW_MS + 8000],
    ["conduct", 1, null],
    ["off", 0, null],
  ]);
  expect(explanation).toMatchObject({
    others: 3,
    compatible: 0,
    mainRule: "skill",
    message: "Excludes 3 of 3 other tickets: rating must be within 100.",
    hint: {
      reason: "3 players are too far from your rating",
      next: { change: "the range widens", atMs: NOW_MS + 8000 },
    },
  });
});

it("does not announce a step that tightens", () => {
  const config = queue(2, 1, [{ ...SKILL, expand: [{ afterSeconds: 10, max: 50 }] }]);
  expect(explainFirst(config, [solo("a"), solo("b", { rating: 0 })]).hint.next).toBeNull();
});

it("tells the operator, but not the player, of a profile attribute or a block", () => {
  const barred = explainFirst(queue(2, 1, [CONDUCT]), [solo("a", { attributes: { toxicity: "high" } })]);
  const blocked = explainFirst(queue(2, 1), [solo("a"), solo("b", { blocked: ["a"] })]);
  expect(barred.message).toBe("This ticket cannot match: it has toxicity high, and toxicity must be at most medium.");
  expect(blocked).toMatchObject({ mainRule: "blocks", rules: [{ id: "blocks", excluded: 1 }] });
  expect([barred.hint, blocked.hint]).toEqual(Array(2).fill({ reason: "Looking for suitable players", next: null }));
});

it.each([
  [{ type: "latency", max: 80 }, {}, "it has no pings", "Your ping has not been measured, and this queue needs it"],
  [{ type: "latency", max: 80 }, { east: 95 }, "its best ping is 95 ms", "Your ping is above 80 ms in every region"],
  [{ type: "same", attribute: "style" }, {}, "it has no style", "You have not chosen your style"],
])("says why a ticket can be in no match under %j", (rule, latencies, cause, reason) => {
  const { mainRule, message, hint } = explainFirst(queue(2, 1, [rule]), [solo("a", { latencies })]);
  expect([mainRule, hint.reason]).toEqual([rule.type, reason]);
  expect(message).toContain(cause);
});

it("says how many more players are needed", () => {
  expect(explainFirst(queue(2, 5, [SKILL]), [party("a", 3), solo("b"), solo("far", { rating: 0 })])).toMatchObject({
    mainRule: "teams",
    hint: { reason: "Waiting for 6 more players", next: null },
  });
});

it("says when a match can start short", () => {
  const config = queue(1, 1, [], { teams: [{ name: "crew", size: 4, minSize: 2 }], startShortAfterSeconds: 20 });
  expect(explainFirst(config, [solo("a", { waitSeconds: 5 }), solo("b")]).hint).toEqual({
    reason: "Waiting for 2 more players to fill the match",
    next: { change: "the match can start short", atMs: NOW_MS + 15_000 },
  });
});

it("names the team rule that keeps enough compatible players apart", () => {
  const fair = queue(2, 2, [{ id: "fair", type: "teamBalance", attribute: "rating", max: 50 }]);
  expect(explainFirst(fair, [party("a", 2), party("b", [{ rating: 1900 }, {}])]).mainRule).toBe("fair");
  const roles = queue(1, 2, [{ type: "roles", attribute: "roles", slots: { healer: 1 } }]);
  expect(explainFirst(roles, [solo("a"), solo("b")]).mainRule).toBe("roles");
  expect(explainFirst(queue(2, 3, [SKILL]), [party("a", 3), party("b", 2), party("c", 2)]).mainRule).toBe("teams");
});

it("counts exactly in a large pool, and estimates only in bulk", () => {
  const config = queue(2, 1, [SKILL]);
  const tickets = Array.from({ length: 10_000 }, (_, at) => solo(`p${at}`, { rating: at / 10 }));
  expect(explainFirst(config, tickets).rules[0]?.excluded).toBe(8999);
  const [estimate] = createExplainer(config, tickets, NOW_MS, { bulk: true })(tickets[0]!).rules;
  expect(estimate?.message).toContain("about");
  expect(Math.abs(estimate!.excluded - 8999)).toBeLessThan(100);
});

it("explains a ticket that is not in the pool as if it were", () => {
  expect(createExplainer(queue(2, 1), [solo("b")], NOW_MS)(solo("a"))).toMatchObject({ others: 1, compatible: 1 });
});
