import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { PLAYER_STATUSES } from "@/client/protocol";
import { attributesSchema, idSchema } from "@/client/values";
import { listPlayers, playerName, STATUS_FILTERS } from "@/server/features/players/find-players";
import { pageFields, pageOf } from "../../paging";
import { namedPlayer, profileResource, punishmentKind, time } from "../../resources";
import { allow, rest } from "../../trpc";

const playerFilters = z.object({
  search: z.string().trim().max(LIMITS.nameLength).meta({ description: "Part of an id or a name." }),
  kind: profileResource.shape.kind,
  status: z.enum(STATUS_FILTERS),
  attribute: z
    .string()
    .trim()
    .max(LIMITS.idLength + 1 + LIMITS.attributeTextLength)
    .meta({ description: "`name` for whoever has it, or `name=value`." }),
});

const summaryResource = namedPlayer
  .extend({
    kind: profileResource.shape.kind,
    attributes: attributesSchema,
    ratings: z.record(z.string(), z.number()),
    status: z.enum(PLAYER_STATUSES),
    online: z.boolean(),
    punishments: z.array(punishmentKind).meta({ description: "The kinds that are in force." }),
    createdAt: time,
  })
  .meta({ id: "PlayerSummary" });

export const playerSearch = {
  players: allow("view", "profiles")
    .meta(rest("GET /players", "Search and filter players, newest first"))
    .input(playerFilters.partial().extend(pageFields))
    .output(pageOf(summaryResource))
    .query(({ ctx, input }) => listPlayers(ctx.services, input)),

  playerName: allow("view")
    .input(z.object({ id: idSchema }))
    .query(({ ctx, input }) => playerName(ctx.services, input.id)),
};
