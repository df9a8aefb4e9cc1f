import { z } from "zod";

/** A time that PostgreSQL is sure to take. */
export const moment = z.iso
  .datetime({ offset: true, error: "must be a time such as 2026-01-31T18:00:00Z" })
  .refine((at) => /^(19|2\d)/.test(at), "must be between the years 1900 and 2999")
  .transform((at) => new Date(at).toISOString());

export const namedPlayer = z.object({ id: z.string(), name: z.string() });
