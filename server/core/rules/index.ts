import { z } from "zod";
import { atMostSchema } from "./at-most";
import { bucketSchema } from "./bucket";
import { latencySchema } from "./latency";
import { noRematchSchema } from "./no-rematch";
import { overlapSchema } from "./overlap";
import { rolesSchema } from "./roles";
import { sameSchema } from "./same";
import { spreadSchema } from "./spread";
import { teamBalanceSchema } from "./team-balance";

export const ruleSchema = z.discriminatedUnion("type", [
  spreadSchema,
  sameSchema,
  atMostSchema,
  bucketSchema,
  overlapSchema,
  latencySchema,
  teamBalanceSchema,
  rolesSchema,
  noRematchSchema,
]);
export type Rule = z.infer<typeof ruleSchema>;
