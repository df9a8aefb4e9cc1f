import { expect, it } from "vitest";
import { withDistinctNames } from "./distinct-names";

const shown = (...names: string[]) =>
  withDistinctNames(
    names.map((name, index) => ({ id: `p${index}`, name })),
    ({ id }) => id,
  ).map(({ name }) => name);

it.each([
  ["Ada", "Ada"],
  ["Ada", "ADA"],
  ["Ada", "\u0410d\u0430"],
  ["Ada", "Ａｄａ"],
  ["Ada", "𝖠𝖽𝖺"],
  ["Bill", "BiII"],
  ["Ian", "ian"],
  ["Tom", "T0rn"],
  ["Zoë", "Zoe\u0308"],
  ["Big Al", "Big\u00A0 Al"],
  ["علیرضا", "علی\u200Cرضا"],
  ["❤", "❤\uFE0F"],
])("tags both %j and %j, and nobody else", (one, other) => {
  expect(shown(one, other, "Bo")).toEqual([`${one} #9a90`, `${other} #96e7`, "Bo"]);
});

it("leaves names alone that differ", () => {
  const names = ["Ada", "Adam", "Player 1", "Player 2", "राम", "रमा", "山田", "山口", "🙂", "🙃"];
  expect(shown(...names)).toEqual(names);
});

it("tells apart a player who imitates a tag, and a hundred of one name", () => {
  const [tagged] = shown("Ada", "Ada");
  expect(new Set(shown("Ada", "Ada", tagged)).size).toBe(3);
  expect(new Set(shown(...Array(100).fill("Ada"))).size).toBe(100);
});

it("cleans names that were stored with hidden characters", () => {
  expect(shown("\u200B", "Bo\u202E")).toEqual(["p0", "Bo"]);
});
