import { expect, it } from "vitest";
import { parseQueueConfig } from "@/server/core/queue-config";
import { toArrivals } from "./arrivals";
import { readPlayers } from "./read-players";

const config = parseQueueConfig({
  teams: [{ name: "team", count: 2, size: 2 }],
  attributes: { mode: { type: "text", default: "ctf" } },
  rating: { system: "elo", initial: 1200 },
});

function arrivalsOf(content) {
  return toArrivals(config, readPlayers(Buffer.from(content), { attributes: config.attributes, allowReturns: true }));
}
const outline = ({ arrivals }) =>
  arrivals.map((a) => [a.players.map(({ id }) => id).join("+"), a.sinceMs, a.gaveUpAtMs]);

it("makes one ticket of a party, which arrives with its last member and may come back", () => {
  const content = "id,at,leftAt,party\na,10,40,x\nc,11,,\nb,12,30,x\na,100,,x\nb,100,,x";
  expect(outline(arrivalsOf(content))).toEqual([
    ["a+b", 12_000, 30_000],
    ["c", 11_000, null],
    ["a+b", 100_000, null],
  ]);
});

it("counts dates from the first arrival", () => {
  expect(outline(arrivalsOf("id,at\na,2025-05-01T10:01:00Z\nb,2025-05-01T10:00:00Z"))).toEqual([
    ["a", 60_000, null],
    ["b", 0, null],
  ]);
});

it("fills in the queue's defaults, and says where a rating was missing", () => {
  const { arrivals, warnings } = arrivalsOf("id,rating\na,1600\nb,");
  expect(arrivals[1].players).toEqual([{ id: "b", rating: 1200, attributes: { mode: "ctf" }, latencies: {} }]);
  expect(warnings).toEqual(["Row 3 lacks a rating, so 1200 is used."]);
});

it("refuses filters that the server would, and a party that disagrees on one", () => {
  expect(() => arrivalsOf("id,filter.mode\na,a..z")).toThrow("Row 2: filters.mode: must be one value");
  expect(() => arrivalsOf("id,party,filter.code\na,x,1\nb,x,2")).toThrow(
    'Row 3: the party "x" has two different filters',
  );
});
