import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { idSchema, nameSchema } from "@/client/values";
import { EVENT_PATTERNS, EVENT_TYPES } from "@/server/features/webhooks/event-types";
import { pageFields, pageOf } from "../../paging";
import { anyJson, callResource, time } from "../../resources";
import { allow, rest, router } from "../../trpc";

const fields = z.object({
  name: nameSchema,
  url: z.url({ protocol: /^https?$/, error: "must be an http or https address" }).max(LIMITS.urlLength),
  events: z
    .array(z.enum(EVENT_PATTERNS))
    .max(EVENT_PATTERNS.length)
    .meta({ description: "With none, the webhook gets only what decisions send to it." }),
  enabled: z.boolean(),
});

const newWebhook = fields.extend({
  name: nameSchema.optional().meta({ description: "By default, the address's host." }),
  events: fields.shape.events.default(["*"]),
  enabled: z.boolean().default(true),
});

const aWebhook = z.object({ id: idSchema });
const aDelivery = aWebhook.extend({ deliveryId: idSchema });
const statusSchema = z.enum(["pending", "delivered", "failed"]);

const webhookResource = z
  .object({
    id: z.string(),
    name: z.string(),
    url: z.string(),
    events: z.array(z.string()),
    enabled: z.boolean(),
    previousSecretValidUntil: time.nullable(),
    createdAt: time,
  })
  .meta({ id: "Webhook" });

const withSecret = webhookResource.extend({ secret: z.string().meta({ description: "Shown only this once." }) });

const withHealth = webhookResource.extend({
  pending: z.int(),
  failing: z.int(),
  lastFailure: z.object({ at: time, detail: z.string() }).nullable(),
});

const HEALTHY = { pending: 0, failing: 0, lastFailure: null };

const deliveryResource = z
  .object({
    id: z.string(),
    webhookId: z.string(),
    type: z.string(),
    status: statusSchema,
    calls: z.array(callResource),
    nextCallAt: time.nullable(),
    createdAt: time,
  })
  .meta({ id: "Delivery" });

const deliveriesRouter = router({
  list: allow("admin")
    .meta(rest("GET /webhooks/{id}/deliveries", "List a webhook's deliveries, newest first"))
    .input(aWebhook.extend({ status: statusSchema.optional(), type: idSchema.optional(), ...pageFields }))
    .output(pageOf(deliveryResource))
    .query(({ ctx, input: { id, ...query } }) => ctx.services.webhooks.deliveries.list(id, query)),

  get: allow("admin")
    .meta(rest("GET /webhooks/{id}/deliveries/{deliveryId}", "Get a delivery with its payload"))
    .input(aDelivery)
    .output(deliveryResource.extend({ payload: anyJson }))
    .query(({ ctx, input }) => ctx.services.webhooks.deliveries.get(input.id, input.deliveryId)),

  resend: allow("admin")
    .meta(rest("POST /webhooks/{id}/deliveries/{deliveryId}/resend", "Send a delivery again, under the same id"))
    .input(aDelivery)
    .output(deliveryResource)
    .mutation(({ ctx, input }) => ctx.services.webhooks.deliveries.resend(ctx.actor, input.id, input.deliveryId)),

  resendFailed: allow("admin")
    .meta(rest("POST /webhooks/{id}/resend", "Send again every delivery whose last call failed"))
    .input(aWebhook)
    .output(z.object({ count: z.int() }))
    .mutation(async ({ ctx, input }) => ({
      count: await ctx.services.webhooks.deliveries.resendFailed(ctx.actor, input.id),
    })),
});

export const webhooksRouter = router({
  names: allow("view", "operate").query(({ ctx }) => ctx.services.webhooks.names()),

  eventTypes: allow("admin").query(() => EVENT_TYPES),

  list: allow("admin")
    .meta(rest("GET /webhooks", "List all webhooks"))
    .input(z.void())
    .output(pageOf(withHealth))
    .query(async ({ ctx: { services } }) => {
      const [all, health] = await Promise.all([services.webhooks.endpoints.list(), services.webhooks.health()]);
      return { items: all.map((one) => ({ ...one, ...(health.get(one.id) ?? HEALTHY) })), nextCursor: null };
    }),

  get: allow("admin")
    .meta(rest("GET /webhooks/{id}", "Get a webhook"))
    .input(aWebhook)
    .output(withHealth)
    .query(async ({ ctx: { services }, input: { id } }) => ({
      ...(await services.webhooks.endpoints.get(id)),
      ...((await services.webhooks.health()).get(id) ?? HEALTHY),
    })),

  create: allow("admin")
    .meta(rest("POST /webhooks", "Add a webhook; the answer holds its secret"))
    .input(newWebhook)
    .output(withSecret)
    .mutation(({ ctx, input }) => {
      const name = input.name ?? new URL(input.url).host.slice(0, LIMITS.nameLength);
      return ctx.services.webhooks.endpoints.create(ctx.actor, { ...input, name });
    }),

  update: allow("admin")
    .meta(rest("PATCH /webhooks/{id}", "Change a webhook"))
    .input(fields.partial().extend(aWebhook.shape))
    .output(webhookResource)
    .mutation(({ ctx, input: { id, ...patch } }) => ctx.services.webhooks.endpoints.update(ctx.actor, id, patch)),

  delete: allow("admin")
    .meta(rest("DELETE /webhooks/{id}", "Delete a webhook and its deliveries"))
    .input(aWebhook)
    .output(webhookResource)
    .mutation(({ ctx, input }) => ctx.services.webhooks.endpoints.delete(ctx.actor, input.id)),

  rotateSecret: allow("admin")
    .meta(rest("POST /webhooks/{id}/secret/rotate", "Replace the secret; the old one also signs for 24 hours"))
    .input(aWebhook)
    .output(withSecret)
    .mutation(({ ctx, input }) => ctx.services.webhooks.endpoints.rotateSecret(ctx.actor, input.id)),

  test: allow("admin")
    .meta(rest("POST /webhooks/{id}/test", "Send a test event"))
    .input(aWebhook)
    .output(deliveryResource)
    .mutation(({ ctx, input }) => ctx.services.webhooks.deliveries.sendTest(ctx.actor, input.id)),

  deliveries: deliveriesRouter,
});
