import { z } from "zod";
import type { ErrorBody } from "@/client/errors";
import { LIMITS } from "@/client/limits";
import { idSchema } from "@/client/values";
import type { QueueConfig } from "@/server/core/queue-config";
import type { SimulationSummary } from "@/server/core/simulation/types";
import { spellingSchema } from "@/server/features/players/files/types";

const time = z.iso.datetime({ offset: true });

export const sourceSchema = z.discriminatedUnion("kind", [
  z
    .object({
      kind: z.literal("history"),
      from: time,
      to: time.optional(),
      /** If the period has fewer tickets, a generated population stands in. */
      minTickets: z.int().min(1).max(LIMITS.previewPlayers).default(1),
      /** If the period has more, the latest are taken. */
      maxTickets: z.int().min(2).max(LIMITS.previewPlayers).default(LIMITS.previewPlayers),
    })
    .refine(({ minTickets, maxTickets }) => minTickets <= maxTickets, "minTickets must not be above maxTickets"),
  z.object({
    kind: z.literal("file"),
    name: z.string().max(255),
    base64: z
      .string()
      .max(Math.ceil(LIMITS.previewFileBytes / 3) * 4, `must be a file of at most ${LIMITS.previewFileBytes} bytes`),
    ...spellingSchema.shape,
  }),
  z.object({
    kind: z.literal("generated"),
    players: z.int().min(2).max(LIMITS.previewPlayers).default(5000),
    perSecond: z.number().min(0.01).max(1000).default(2),
    seed: z.int32().default(1),
  }),
]);
export type Source = z.output<typeof sourceSchema>;

export const sweepSchema = z.object({
  rule: idSchema,
  field: idSchema,
  /** `false` is patience switched off. */
  values: z
    .array(z.union([z.number(), z.literal(false)], { error: "must be a number, or false for patience off" }))
    .min(1)
    .max(LIMITS.sweepPoints),
});
export type Sweep = z.output<typeof sweepSchema>;
type SweptValue = Sweep["values"][number];

/** All that the worker needs. It reads history itself, so that no arrival passes through the server's event loop. */
export interface Job {
  queueId: string;
  saved: { version: number; config: QueueConfig };
  draft: QueueConfig;
  sweep: { rule: string; field: string; points: { value: SweptValue; config: QueueConfig }[] } | null;
  source: Source;
  regions: string[];
  nowMs: number;
  databaseUrl: string;
}

export interface PreviewResult {
  source: {
    kind: Source["kind"];
    /** One sentence on what was replayed. */
    description: string;
    warnings: string[];
  };
  savedVersion: number;
  saved: SimulationSummary;
  draft: SimulationSummary;
  /** The draft again, with each value in place of one limit. */
  sweep: {
    rule: string;
    field: string;
    points: ({ value: SweptValue } & Pick<SimulationSummary, "matchedShare" | "waitSeconds" | "ratingGap">)[];
  } | null;
}

export type WorkerNews = { progress: number } | { result: PreviewResult } | { refusal: ErrorBody };
