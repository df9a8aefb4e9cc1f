import { vi } from "vitest";

export const POLLING = { timeout: 30_000, interval: 10 };

/** Retries a check until it stops throwing. Unlike `expect.poll`, it also works outside a test, in hooks. */
export function eventually<T>(check: () => T | Promise<T>): Promise<T> {
  return vi.waitFor(check, POLLING);
}
