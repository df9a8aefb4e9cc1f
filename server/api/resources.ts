import { z } from "zod";
import { MATCH_STATUSES, PLAYER_STATUSES, type PlayerState } from "@/client/protocol";
import { attributesSchema, filtersSchema, idSchema, type Json } from "@/client/values";

// The shapes of the matchmaking resources in answers, from which the OpenAPI document is made.

export const time = z.string().meta({ format: "date-time" });

/** Any JSON. It is not walked, so it costs nothing to check. */
export const anyJson = z.unknown() as z.ZodType<Json, Json>;

/** An object whose fields are checked elsewhere, or need no check. */
export const objectOf = <Shape>(description: string): z.ZodType<Shape, Shape> =>
  z.looseObject({}).meta({ description }) as unknown as z.ZodType<Shape, Shape>;

export const anId = z.object({ id: idSchema });

export const ticketResource = z
  .object({
    id: z.string(),
    queue: z.string(),
    status: z.enum(["waiting", "proposed", "matched", "cancelled", "expired"]),
    matchId: z.string().nullable(),
    players: z.array(z.object({ id: z.string() })),
    filters: filtersSchema,
    madeBy: z.enum(["player", "backend"]),
    since: time,
    endReason: z.string().nullable(),
  })
  .meta({ id: "Ticket" });

const seatResource = z.object({
  id: z.string(),
  name: z.string(),
  bot: z.boolean(),
  ticketId: z.string(),
  role: z.string().nullable(),
  rating: z.number(),
  attributes: attributesSchema,
  pingMs: z.number().nullable(),
  waitSeconds: z.number(),
  answer: z.enum(["accept", "decline", "silent"]).nullable(),
  report: z.array(z.int()).nullable(),
  reportedAt: time.nullable(),
  reportLate: z.boolean().meta({ description: "The report came after the match had ended, and decided nothing." }),
  reportLost: z.boolean().meta({ description: "The match's result is another than the one reported." }),
  left: z.boolean(),
  leftAt: time.nullable(),
  leftHow: z.enum(["left", "quit", "removed", "abandoned"]).nullable(),
  ratingChange: z.object({ before: z.number(), after: z.number() }).nullable(),
});

export const matchResource = z
  .object({
    id: z.string(),
    queue: z.string(),
    queueVersion: z.int(),
    status: z.enum(MATCH_STATUSES),
    rated: z.boolean().meta({ description: "Whether a result moves ratings." }),
    private: z.boolean().meta({ description: "Whether its players chose each other, by a private code." }),
    teams: z.array(z.object({ name: z.string(), players: z.array(seatResource) })),
    region: z.string().nullable(),
    channel: z.string(),
    session: z.object({ id: z.string(), provider: z.string(), connection: anyJson }).nullable(),
    quality: z.object({
      ratingGap: z.number(),
      teamGap: z.number(),
      meanRating: z.number(),
      meanWaitSeconds: z.number(),
      maxWaitSeconds: z.number(),
      meanPingMs: z.number().nullable(),
      maxPingMs: z.number().nullable(),
    }),
    ranks: z.array(z.int()).nullable(),
    resultSource: z.string().nullable(),
    endReason: z.string().nullable(),
    deadline: time.nullable(),
    createdAt: time,
    confirmedAt: time.nullable(),
    endedAt: time.nullable(),
  })
  .meta({ id: "Match" });

const stateResource = z
  .looseObject({ version: z.int(), now: time, status: z.enum(PLAYER_STATUSES) })
  .meta({ id: "State", description: "The same snapshot as the socket's `state` event." });

export const profileResource = z
  .object({
    id: z.string(),
    name: z.string(),
    kind: z.enum(["game", "guest", "account", "bot"]),
    attributes: attributesSchema,
    ratings: z.record(
      z.string(),
      z.object({
        rating: z.number(),
        deviation: z.number().nullable(),
        volatility: z.number().nullable(),
        games: z.int(),
        provisional: z.boolean(),
      }),
    ),
    blocked: z.array(z.string()),
    online: z.boolean(),
    createdAt: time,
    state: stateResource as unknown as z.ZodType<PlayerState, PlayerState>,
  })
  .meta({ id: "Player" });

/** A time that PostgreSQL is sure to take. */
export const moment = z.iso
  .datetime({ offset: true, error: "must be a time such as 2026-01-31T18:00:00Z" })
  .refine((at) => /^(19|2\d)/.test(at), "must be between the years 1900 and 2999")
  .transform((at) => new Date(at).toISOString());

export const namedPlayer = z.object({ id: z.string(), name: z.string() });

/** One call that Matchwright made to an allocator or a webhook. */
export const callResource = z.object({
  at: time,
  ok: z.boolean(),
  status: z.int().nullable().meta({ description: "The reply's HTTP status; null if none came." }),
  durationMs: z.number(),
  detail: z.string().nullable().meta({ description: "Why the call failed." }),
});

/** What lists of past matches and punishments can be narrowed by. */
export const historyFilters = z.object({ playerId: idSchema, from: moment, to: moment });

export const punishmentKind = z.enum(["cooldown", "ban", "mute"]);
