import { z } from "zod";
import { MATCH_STATUSES } from "@/client/protocol";
import { idSchema } from "@/client/values";
import { listMatches } from "@/server/features/history/find-matches";
import { pageFields, pageOf } from "../../paging";
import { historyFilters, matchResource } from "../../resources";
import { allow, rest } from "../../trpc";

export const matchSearch = allow("view", "game")
  .meta(rest("GET /matches", "List matches, newest first"))
  .input(
    historyFilters
      .extend({ queue: idSchema, status: z.enum(MATCH_STATUSES) })
      .partial()
      .extend(pageFields),
  )
  .output(pageOf(matchResource))
  .query(({ ctx, input }) => listMatches(ctx.services, input));
