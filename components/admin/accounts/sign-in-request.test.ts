import { expect, test } from "vitest";
import { destinationOf } from "./sign-in-request";

test.each(["/admin", "/admin/queues/duel?tab=rules", "/admin?next=../x"])("goes on to %s", (next) => {
  expect(destinationOf(next)).toBe(next);
});

test.each([
  null,
  "https://example.com/admin",
  "//example.com",
  "/administer",
  "/admin/..//example.com",
  "/admin/sign-in",
])("does not go on to %s", (next) => expect(destinationOf(next)).toBe("/admin"));
