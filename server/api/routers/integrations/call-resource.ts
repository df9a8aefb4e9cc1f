import { z } from "zod";
import { time } from "../../resources";

/** One call that Matchwright made to an allocator or a webhook. */
export const callResource = z.object({
  at: time,
  ok: z.boolean(),
  status: z.int().nullable().meta({ description: "The reply's HTTP status; null if none came." }),
  durationMs: z.number(),
  detail: z.string().nullable().meta({ description: "Why the call failed." }),
});
