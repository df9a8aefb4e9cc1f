import { expect, test } from "vitest";
import { afterFailure } from "./retries";

const now = new Date("2030-01-01T12:00:00Z");

function pauses(status: number | null, retryAfter: string | null, { attempts = 0, random = 0 } = {}) {
  const { dueAt, heldUntil } = afterFailure({ status, retryAfter }, { attempts, now, random });
  return [dueAt, heldUntil].map((at) => at && (at.getTime() - now.getTime()) / 1000);
}

test.each([
  [429, "120", 120, 120],
  [503, "Tue, 01 Jan 2030 12:05:00 GMT", 300, 300],
  [503, "Tuesday, 01-Jan-30 12:05:00 GMT", 300, 300],
  [503, "Tue Jan  1 12:05:00 2030", 300, 300],
  [429, "9".repeat(400), 43_200, 43_200],
  [500, "120", 120, null],
  [503, null, 2, null],
  [null, null, 2, null],
  [502, null, 2, 2],
  [410, "120", null, null],
])("%s with Retry-After %s is retried after %s s, and holds others for %s s", (status, header, ...expected) => {
  expect(pauses(status, header)).toEqual(expected);
});

test.each(["", "0", "-5", "soon", "1e3", "Mon, 01 Jan 2001 00:00:00 GMT"])(
  "Retry-After %j asks for nothing",
  (text) => {
    expect(pauses(503, text)).toEqual([2, null]);
  },
);

test("Retry-After never shortens the schedule or adds a call to it, and jitter only lengthens a pause", () => {
  expect(pauses(429, "1", { attempts: 4 })).toEqual([600, 1]);
  expect(pauses(429, "120", { attempts: 10 })).toEqual([null, 120]);
  expect(pauses(429, "120", { random: 0.5 })[0]).toBeCloseTo(126);
});
