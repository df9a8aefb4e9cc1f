import { expect, test } from "vitest";
import { webhook } from "./webhook";

test.each([
  ['{"id":"a","connection":{"port":1},"other":2}', { id: "a", connection: { port: 1 } }],
  ['{"sessionId":"a","host":"h","port":1}', { id: "a", connection: { host: "h", port: 1 } }],
  ['{"session_id":7,"connection":"h:1"}', { id: "7", connection: "h:1" }],
  ['{"id":"a"}', { id: "a", connection: null }],
  ['{"host":"h"}', { id: "the-match", connection: { host: "h" } }],
  ["", { id: "the-match", connection: null }],
])("an allocator may answer %s", (body, allocation) => {
  expect(webhook.calls.read(body, { matchId: "the-match" })).toEqual(allocation);
});

test.each(["[]", "null", "OK", '{"id":""}', '{"id":".."}', '{"id":1.5}'])("an allocator may not answer %s", (body) => {
  expect(() => webhook.calls.read(body, { matchId: "the-match" })).toThrow("The reply");
});
