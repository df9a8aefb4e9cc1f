import { query } from "json-p3";
import { expect, test } from "vitest";
import { MeteredData, pickerOf } from "./json-path";

const numbers = (count: number) => Array.from({ length: count }, (_, index) => index % 10);
const nested = (depth: number) => (depth === 0 ? 1 : [nested(depth - 1)]);
const players = numbers(100).map((team, id) => ({ id, team, score: id * 3, items: [team, 2], gear: { level: team } }));
const keys = Object.fromEntries(numbers(500).map((_, index) => [`k${index}`, 1]));

test.each([
  ["$.players[*].score", { players }],
  ["$..level", { players }],
  [
    "$.players[?@.score > $.mean && length(@.items) == 2 && @.gear == $.gear].id",
    { players, mean: 9, gear: { level: 4 } },
  ],
  ["$.players[?count(@.items[?@ > 1]) > 1].score", { players }],
  ["$.players[?count($.players[*]) > 1].score", { players }],
  ["$..*", { s: numbers(4000) }],
  ["$..[?@ > 1 && @ < 8]", { s: numbers(4000) }],
  ["$.s[::-1]", { s: numbers(4000) }],
  ["$.s[?count($.s[?count($.s[*])>1])>1]", { s: numbers(10) }],
])("%s picks what it would without a limit", (path, data) => {
  const expected = query(path, data).values();
  expect(expected).not.toEqual([]);
  expect(JSON.stringify(pickerOf(path)(new MeteredData(data)))).toBe(JSON.stringify(expected));
});

test.each([
  ["$.s[?count($.s[?count($.s[*])>1])>1]", { s: numbers(2000) }],
  ["$.s[?$.s[?$.s[?$.s[?$.s[?$.s[?@ < 0]]]]]]", { s: numbers(30) }],
  ["$.s[?$..nothing]", { s: numbers(2000) }],
  ["$.s[?$.a == $.b]", { s: numbers(1000), a: numbers(1000), b: numbers(1000) }],
  ["$.s[?length($.keys) > 1]", { s: numbers(1000), keys }],
  [`$.s${"[0,0,0,0]".repeat(25)}`, { s: nested(25) }],
  [`$.s${"[:,*]".repeat(25)}`, { s: nested(25) }],
  ["$.s[*,*,*,*,*,*,*,*]", { s: numbers(2000) }],
])("%s is stopped", (path, data) => {
  expect(() => pickerOf(path)(new MeteredData(data))).toThrow(/an event of \d+ bytes/);
});
