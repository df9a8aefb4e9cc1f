import { describe, expect, it } from "vitest";
import { readConfigFile } from "./config-file";
import { fitsForm, merge, withValue } from "./draft";
import { TEXT_FORMS } from "./text-forms";

describe("withValue", () => {
  it("creates what is missing on the way, and removes what it leaves empty", () => {
    const stepped = withValue({ rules: [{ id: "a" }] }, ["rules", 0, "expand", 0], { afterSeconds: 5 });
    expect(stepped).toEqual({ rules: [{ id: "a", expand: [{ afterSeconds: 5 }] }] });
    expect(withValue(stepped, ["rules", 0, "expand", 0], undefined)).toStrictEqual({ rules: [{ id: "a" }] });
    expect(withValue({ cooldown: { seconds: [1] } }, ["cooldown", "seconds"], undefined)).toStrictEqual({});
  });
});

describe("merge", () => {
  const base = {
    rules: [
      { id: "a", max: 1 },
      { id: "b", max: 2 },
    ],
  };

  it("keeps both editors' changes to different values", () => {
    const mine = { rules: [{ id: "b", max: 20 }] };
    const theirs = { paused: true, rules: [{ id: "a", max: 1 }, { id: "b", max: 2, weight: 3 }, { id: "c" }] };
    expect(merge(base, mine, theirs)).toEqual({ paused: true, rules: [{ id: "b", max: 20, weight: 3 }, { id: "c" }] });
  });

  it("lets mine stand where both changed one value, and keeps steps in order of time", () => {
    const mine = { max: 5, edges: [1], expand: [{ afterSeconds: 30 }] };
    const theirs = { max: 9, edges: [2], expand: [{ afterSeconds: 10 }] };
    expect(merge({ max: 1 }, mine, theirs)).toEqual({ ...mine, expand: [{ afterSeconds: 10 }, { afterSeconds: 30 }] });
  });
});

it("sends a draft of the wrong shape to the JSON view", () => {
  expect(fitsForm({})).toBe(true);
  for (const draft of [
    { rules: 5 },
    { rules: null },
    { teams: [null] },
    { rules: [{ expand: {} }] },
    { attributes: { a: 1 } },
  ]) {
    expect(fitsForm(draft)).toBe(false);
  }
});

it("reads back lists and slots as it shows them, commas and quotes too", () => {
  const { texts, slots, number } = TEXT_FORMS;
  const items = ["Dust, the second", 'the "pit"', " padded", "plain"];
  expect(texts.read(texts.show(items))).toEqual(items);
  expect(slots.read("tank: 2, healer,")).toEqual({ tank: 2, healer: 1 });
  expect(["", "1.", "1,5"].map(number.read)).toEqual([undefined, 1, "1,5"]);
});

it("imports a configuration in UTF-16 or as the API gives it, and names the file that is neither", async () => {
  const config = { name: "Équipe", teams: [] };
  const file = (text, encoding) => new File([Buffer.from(text, encoding)], "q.json");
  expect(await readConfigFile(file(`\uFEFF${JSON.stringify(config)}`, "utf16le"))).toEqual(config);
  expect(await readConfigFile(file(`\uFEFF${JSON.stringify({ id: "q", config })}`, "utf8"))).toEqual(config);
  await expect(readConfigFile(file("[]", "utf8"))).rejects.toThrow("q.json is not a queue's configuration");
  await expect(readConfigFile(file("{", "utf8"))).rejects.toThrow("q.json is not JSON");
});
