import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { attributesSchema, attributeValueSchema, idSchema, playerNameSchema, recordOf } from "@/client/values";
import { allow, rest, router } from "../../trpc";

const aProfile = z.object({ id: idSchema });

/** What a player's own token can do to profiles. A change is answered with the id alone, since reading takes `get`. */
export const profilesRouter = router({
  get: allow("player")
    .meta(rest("GET /profiles/{id}", "Get one's own profile, or another by a grant"))
    .input(aProfile)
    .output(z.object({ id: z.string(), name: z.string(), attributes: attributesSchema }).meta({ id: "PublicProfile" }))
    .query(({ ctx, input }) => ctx.services.channels.profiles.get(ctx.actor, input.id)),

  update: allow("player")
    .meta(rest("PUT /profiles/{id}", "Merge a name or attributes into a profile, by a grant"))
    .input(
      aProfile.extend({
        name: playerNameSchema.optional(),
        attributes: recordOf(attributeValueSchema.nullable(), LIMITS.attributesPerPlayer).optional(),
        ratings: z.unknown().optional().meta({ description: "Always refused." }),
      }),
    )
    .output(aProfile)
    .mutation(({ ctx, input: { id, ...patch } }) =>
      ctx.services.channels.profiles.update(ctx.actor, id, patch).then(() => ({ id })),
    ),

  delete: allow("player")
    .meta(rest("DELETE /profiles/{id}", "Erase a player, by a grant"))
    .input(aProfile)
    .output(aProfile)
    .mutation(({ ctx, input }) => ctx.services.channels.profiles.delete(ctx.actor, input.id).then(() => input)),
});
