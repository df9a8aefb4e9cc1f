import { expect, test } from "vitest";
import { runPass } from "@/server/core/matching/pass";
import { parseQueueConfig } from "@/server/core/queue-config";
import { DEMANDING_QUEUE } from "@/tests/bots/demanding-queue";
import { personaOf } from "./personas";

const config = parseQueueConfig(DEMANDING_QUEUE);

test.each([[[]], [["north", "south"]]])("one match's worth of bots suit each other, with regions %j", (regions) => {
  for (let seed = 0; seed < 50; seed++) {
    const tickets = Array.from({ length: 6 }, (_, index) => ({
      id: `t${index}`,
      sinceMs: 0,
      filters: {},
      players: [{ id: `p${index}`, ...personaOf({ config, regions }, seed, index) }],
    }));
    expect(runPass(config, tickets, 0), `seed ${seed}`).toHaveLength(1);
  }
});

test("a seed gives the same bots, and their ratings are spread", () => {
  const group = () => Array.from({ length: 120 }, (_, index) => personaOf({ config, regions: [] }, 7, index));
  const ratings = group().map(({ rating }) => rating);
  expect(group()).toEqual(group());
  expect(Math.max(...ratings) - Math.min(...ratings)).toBeGreaterThan(200);
});
