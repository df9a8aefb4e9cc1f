import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { nameSchema, noteSchema, recordOf } from "@/client/values";
import { attributeDeclarationSchema } from "./attributes-schema";
import { withoutNulls } from "./fields/review";
import { configProblems } from "./queue-config-problems";
import { parseOrRefuse } from "./refusal";
import { ruleSchema } from "./rules";
import { secondsSchema } from "./rules/rule-schema";
import { sessionSchema } from "./sessions";

const positiveSecondsSchema = z.number().positive("must be above 0").max(LIMITS.durationSeconds);
const headcountSchema = z.int().min(1, "must be 1 or more").max(LIMITS.playersPerMatch);

export const DEFAULT_GRACE_SECONDS = 30;

const teamFields = { name: nameSchema, count: headcountSchema, size: headcountSchema, minSize: headcountSchema };
const teamSchema = z
  .strictObject({ ...teamFields, count: headcountSchema.default(1), minSize: headcountSchema.optional() })
  .transform((team) => ({ ...team, minSize: team.minSize ?? team.size }))
  // The pipe gives the filled team a schema of its own, which OpenAPI needs to describe answers.
  .pipe(z.strictObject(teamFields));

const initialSchema = z.number().min(-LIMITS.rating).max(LIMITS.rating).default(1500);
const ratingPointsSchema = z.number().positive("must be above 0").max(LIMITS.rating);

/** After `d` days away, a deviation's square has grown by `d` times the square of this. */
const deviationPerDaySchema = z.number().min(0, "must be 0 or more").max(LIMITS.rating).default(0);

const ratingSchema = z.discriminatedUnion(
  "system",
  [
    z.strictObject({
      system: z.literal("elo").optional().default("elo"),
      initial: initialSchema,
      k: ratingPointsSchema.default(32),
      provisionalGames: z.int().min(0).max(1000).default(0),
      provisionalK: ratingPointsSchema.default(64),
    }),
    z.strictObject({
      system: z.literal("glicko2"),
      initial: initialSchema,
      deviation: ratingPointsSchema.default(350),
      volatility: z.number().positive("must be above 0").max(1).default(0.06),
      tau: z.number().positive("must be above 0").max(10).default(0.5),
      deviationPerDay: deviationPerDaySchema,
    }),
    z.strictObject({
      system: z.literal("openskill"),
      initial: initialSchema,
      deviation: ratingPointsSchema.default(500),
      deviationPerDay: deviationPerDaySchema,
    }),
    z.strictObject({ system: z.literal("none"), initial: initialSchema }),
  ],
  { error: 'must be "elo", "glicko2", "openskill" or "none"' },
);
export type RatingConfig = z.infer<typeof ratingSchema>;

const readyCheckSchema = z.union(
  [
    z.strictObject({ seconds: positiveSecondsSchema.default(15), punishTimeout: z.boolean().default(false) }),
    z.literal(false),
  ],
  { error: "must be false, or { seconds, punishTimeout } with a number above 0 and true or false" },
);

const cooldownSchema = z.strictObject({
  seconds: z
    .array(secondsSchema)
    .min(1, "must have at least one step; [0] means no cooldown")
    .max(LIMITS.cooldownSteps)
    .default(() => [60, 300, 1800]),
  resetAfterHours: z
    .number()
    .min(0)
    .max(365 * 24)
    .default(24),
});

const patienceSchema = z.strictObject({
  /** The rating points that a second of waiting costs. The fewer, the longer a ticket holds out for a close match. */
  pointsPerSecond: ratingPointsSchema,
});

const fieldsSchema = z.strictObject({
  name: nameSchema.optional(),
  description: noteSchema.optional(),
  teams: z.array(teamSchema).min(1, "must have at least one team").max(LIMITS.playersPerMatch),
  attributes: recordOf(attributeDeclarationSchema, LIMITS.attributesPerQueue).default(() => ({})),
  rules: z
    .array(ruleSchema)
    .max(LIMITS.rulesPerQueue)
    .default(() => []),
  expandBy: z.enum(["oldest", "newest"]).default("oldest"),
  patience: patienceSchema.optional(),
  startShortAfterSeconds: secondsSchema.default(30),
  readyCheck: readyCheckSchema.default(() => ({ seconds: 15, punishTimeout: false })),
  cooldown: cooldownSchema.prefault({}),
  rating: ratingSchema.prefault({}),
  session: sessionSchema.prefault({}),
  results: z.enum(["server", "players", "majority"]).default("players"),
  /** How long those who have left a match still have to contest a report. */
  reportGraceSeconds: secondsSchema.default(60),
  /** Whether leaving a match before it has any report earns a cooldown. */
  punishLeavers: z.boolean().default(false),
  /** What becomes of tickets on which a player set a private code. */
  privateMatches: z.enum(["rated", "unrated", "refused"]).default("rated"),
  guests: z.boolean().default(true),
  disconnectGraceSeconds: secondsSchema.default(DEFAULT_GRACE_SECONDS),
  maxWaitSeconds: positiveSecondsSchema.default(600),
  maxMatchSeconds: positiveSecondsSchema.default(3600),
  paused: z.boolean().default(false),
});

/** A queue's configuration with every default filled in. Never changed in place: an edit is a new object. */
export type QueueConfig = z.output<typeof fieldsSchema>;
export type QueueConfigInput = z.input<typeof fieldsSchema>;

export const queueConfigSchema = fieldsSchema.superRefine(
  (config, context) => {
    for (const { path, message } of configProblems(config))
      context.addIssue({ code: "custom", path: [...path], message });
  },
  // Fields are compared with each other only once each is right by itself.
  { when: ({ issues }) => issues.length === 0 },
);

/** A configuration as it is checked and stored: a field that is null counts as absent. */
export const configWithoutNulls = (input: unknown): unknown => withoutNulls(queueConfigSchema, input);

export function parseQueueConfig(input: unknown): QueueConfig {
  return parseOrRefuse(queueConfigSchema, configWithoutNulls(input));
}

export { largestTeam, matchSize } from "./matching/layout";
