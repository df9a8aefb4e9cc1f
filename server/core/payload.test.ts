import { expect, it } from "vitest";
import { checkPayload } from "./payload";

const nested = (depth) => JSON.parse("[".repeat(depth) + "]".repeat(depth));

it.each([
  [{ name: "a\0b" }, "name: must be valid text without NUL"],
  [{ list: ["\ud800"] }, "list[0]: must be valid text"],
  [JSON.parse('{"attributes":{"__proto__":1}}'), 'attributes: "__proto__" cannot be used as a key'],
  [JSON.parse('{"n":1e999}'), "n: must be a finite number"],
  [{ data: Buffer.from("x") }, "data: must be JSON"],
  [{ message: nested(40) }, "nested at most 32 levels"],
])("refuses %#", (payload, message) => {
  expect(() => checkPayload(payload, ["message"])).toThrow(message);
});

it("lets any text and key through an opaque field, and whole emoji through any", () => {
  const payload = { name: "🎲", message: JSON.parse('{"__proto__":"\\u0000"}') };
  expect(() => checkPayload(payload, ["message"])).not.toThrow();
  expect(() => checkPayload(payload)).toThrow("__proto__");
});
