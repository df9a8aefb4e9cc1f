import { expect, it } from "vitest";
import { parseQueueConfig } from "@/server/core/queue-config";
import { TEMPLATES } from "../templates";
import { lackingProtections } from "./protections";

const changesFor = (config: object) => lackingProtections(parseQueueConfig(config)).map(({ change }) => change);
const sides = (size: number) => [{ name: "side", count: 2, size }];

it.each([
  [{ teams: sides(1) }, [{ punishLeavers: true }, { privateMatches: "unrated" }]],
  [{ teams: sides(3), punishLeavers: true, privateMatches: "refused" }, [{ results: "majority" }]],
  [{ teams: sides(3), punishLeavers: true, results: "server" }, [{ privateMatches: "unrated" }]],
  [{ teams: sides(3), rating: { system: "none" } }, []],
])("offers %j what it lacks, and nothing once that is taken", (config, changes) => {
  expect(changesFor(config)).toEqual(changes);
  expect(changesFor(Object.assign({}, config, ...changes))).toEqual([]);
});

it.each(TEMPLATES)("has nothing to offer the template $name", ({ config }) => {
  expect(changesFor(config)).toEqual([]);
});
