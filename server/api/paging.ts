import { z } from "zod";
import { LIMITS } from "@/client/limits";

/** The input fields of every list. */
export const pageFields = {
  cursor: z.string().max(512).nullish(),
  limit: z.int().min(1).max(LIMITS.pageSize).default(50),
};

export function pageOf<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item>; nextCursor: z.ZodNullable<z.ZodString> }> {
  return z.object({ items: z.array(item), nextCursor: z.string().nullable() });
}
