import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { MATCH_STATUSES, PLAYER_STATUSES } from "@/client/protocol";
import { attributesSchema, idSchema } from "@/client/values";
import { listMatches } from "@/server/features/directory/find-matches";
import { listPlayers, playerName, STATUS_FILTERS } from "@/server/features/directory/find-players";
import { listPunishments } from "@/server/features/directory/find-punishments";
import { pageFields, pageOf } from "../../paging";
import { matchResource, profileResource, time } from "../../resources";
import { allow, rest, router } from "../../trpc";
import { moment, namedPlayer } from "./values";

const punishmentKind = z.enum(["cooldown", "ban", "mute"]);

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

const history = z.object({ playerId: idSchema, from: moment, to: moment });

export const directoryRouter = router({
  players: allow("view", "profiles")
    .meta(rest("GET /players", "Search and filter players, newest first"))
    .input(playerFilters.partial().extend(pageFields))
    .output(pageOf(summaryResource))
    .query(({ ctx, input }) => listPlayers(ctx.services, input)),

  playerName: allow("view")
    .input(z.object({ id: idSchema }))
    .query(({ ctx, input }) => playerName(ctx.services, input.id)),

  matches: allow("view", "game")
    .meta(rest("GET /matches", "List matches, newest first"))
    .input(
      history
        .extend({ queue: idSchema, status: z.enum(MATCH_STATUSES) })
        .partial()
        .extend(pageFields),
    )
    .output(pageOf(matchResource))
    .query(({ ctx, input }) => listMatches(ctx.services, input)),

  punishments: allow("view", "moderate")
    .meta(rest("GET /punishments", "List cooldowns, bans and mutes, newest first"))
    .input(history.extend({ kind: punishmentKind, active: z.boolean() }).partial().extend(pageFields))
    .output(pageOf(punishmentResource))
    .query(({ ctx, input }) => listPunishments(ctx.services, input)),
});
