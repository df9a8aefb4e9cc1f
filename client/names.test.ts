import { expect, it } from "vitest";
import { cleanName } from "./names";
import { playerNameSchema } from "./values";

it.each([
  ["Latin, with a combining accent", "Zoe\u0308 O'Neil-Ås"],
  ["Japanese, with a wide space and a variant form", "葛\u{E0100}城\u3000ミサト"],
  ["Korean", "김민준"],
  ["Hebrew", "נֹעַם"],
  ["Persian, with a non-joiner", "علی\u200Cرضا"],
  ["Persian, after Latin", "PC\u200Cها"],
  ["Sinhala, with a joiner", "ශ්\u200Dරී"],
  ["Malayalam, ending in a joiner", "മോഹന്\u200D"],
  ["Mongolian", "ᠨᠠᠷ\u180Eᠠ ᠭ\u180Bᠠ"],
  ["Thai", "น้ำผึ้ง"],
  ["a family", "👨\u200D👩\u200D👧"],
  ["a skin tone", "👩🏽\u200D🚀 Ada"],
  ["a styled emoji in a sequence", "❤\uFE0F\u200D🔥🏳\uFE0F\u200D⚧\uFE0F"],
  ["a keycap", "1\uFE0F\u20E3"],
  ["flags", "🇧🇷🏴\u{E0067}\u{E0062}\u{E0077}\u{E006C}\u{E0073}\u{E007F}"],
])("keeps %s", (_, name) => {
  expect(playerNameSchema.parse(name)).toBe(name);
});

it.each([
  ..."\u200B\u200C\u200D\u2060\uFEFF\u00AD\u034F\u180E\uFE0F\u3164\u115F\uFFA0\uFFF9\u{E0041}\u{E0100}\u{1D173}",
  ..."\u202A\u202B\u202C\u202D\u202E\u2066\u2067\u2068\u2069\u200E\u200F\u061C",
])("removes %j from a name, and refuses it as one", (hidden) => {
  expect(playerNameSchema.parse(`${hidden} A${hidden}da${hidden}`)).toBe("Ada");
  expect(playerNameSchema.safeParse(hidden.repeat(2)).error.issues[0].message).toBe("must not be empty or invisible");
});

it.each(["\u2800", "\u0301\u0301", "\u3000\u200B\u00A0", "\u2028\u200B\u2029", "A\u0007"])("refuses %j", (name) => {
  expect(playerNameSchema.safeParse(name).success).toBe(false);
});

it("keeps one joiner of a run, no tags but a flag's, and no line break", () => {
  expect(cleanName("علی\u200C\u200C\u200Dرضا\u202E")).toBe("علی\u200Cرضا");
  expect(cleanName(`🏴${"\u{E0061}".repeat(20)}\u{E007F}`)).toBe("🏴");
  expect(cleanName("Ada\u2028Bo")).toBe("Ada Bo");
});

it("has nothing left to clean the second time, for any three of some awkward characters", () => {
  const parts = [..."a1 ه葛👩🏽\u0301\u200B\u200C\u200D\u202E\uFE0F\u20E3\u3164\u2800\u180B\u1820"];
  const names = parts.flatMap((a) => parts.flatMap((b) => parts.map((c) => cleanName(a + b + c))));
  expect(names.filter((name) => cleanName(name) !== name)).toEqual([]);
});
