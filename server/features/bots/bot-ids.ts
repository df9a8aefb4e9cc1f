import { createHash } from "node:crypto";

const QUEUE_PART_LENGTH = 40;

/** The same bot always has the same id, so its player is reused. `troop` keeps apart those that run side by side. */
export function botId(troop: "server" | "command", queue: string, number: number): string {
  const part = queue.length <= QUEUE_PART_LENGTH ? queue : createHash("sha1").update(queue).digest("hex");
  return `bot.${troop}.${part}.${number}`;
}
