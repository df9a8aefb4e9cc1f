import { createHash } from "node:crypto";

const QUEUE_PART_LENGTH = 40;

/** The same bot always has the same id, so its player is reused. `series` keeps apart those that run side by side. */
export function botId(series: "server" | "command", queue: string, number: number): string {
  const part = queue.length <= QUEUE_PART_LENGTH ? queue : createHash("sha1").update(queue).digest("hex");
  return `bot.${series}.${part}.${number}`;
}
