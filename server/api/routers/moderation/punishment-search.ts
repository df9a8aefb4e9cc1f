import { z } from "zod";
import { listPunishments } from "@/server/features/moderation/find-punishments";
import { pageFields, pageOf } from "../../paging";
import { historyFilters, namedPlayer, punishmentKind, time } from "../../resources";
import { allow, rest } from "../../trpc";

const punishmentResource = z
  .object({
    id: z.string(),
    player: namedPlayer,
    kind: punishmentKind,
    reason: z.string(),
    active: z.boolean(),
    level: z.int().meta({ description: "For a cooldown: 1 for a first offence, 2 for a second, and so on." }),
    forgiven: z.boolean(),
    queue: z.string().nullable(),
    matchId: z.string().nullable(),
    issuedBy: z.string().nullable(),
    clearedBy: z.string().nullable(),
    createdAt: time,
    until: time.nullable(),
    endedAt: time.nullable(),
  })
  .meta({ id: "Punishment" });

export const punishmentSearch = allow("view", "moderate")
  .meta(rest("GET /punishments", "List cooldowns, bans and mutes, newest first"))
  .input(historyFilters.extend({ kind: punishmentKind, active: z.boolean() }).partial().extend(pageFields))
  .output(pageOf(punishmentResource))
  .query(({ ctx, input }) => listPunishments(ctx.services, input));
