import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { idSchema } from "@/client/values";
import { configWithoutNulls, queueConfigSchema } from "@/server/core/queue-config";
import { formatPath } from "@/server/core/refusal";
import { countLive, NOBODY } from "@/server/features/insights/overview/live-counts";
import { inSnapshot } from "@/server/features/insights/overview/snapshot";
import { listWaitingTickets } from "@/server/features/play/tickets/waiting-tickets";
import { readPoolShape } from "@/server/features/queues/pool-shape";
import { pageFields } from "../../paging";
import { allow, router } from "../../trpc";

const MOST_FAULTS = 100;

const aQueue = z.object({ id: idSchema });

export const queueViewsRouter = router({
  /** Every queue with who is in it now. */
  list: allow("view").query(async ({ ctx: { services } }) => {
    const catalog = await services.queues.refresh();
    const live = await countLive(services.database.pool, services.clock.now());
    const items = catalog.all().map(({ id, version, status, config: { name, teams, paused, rating } }) => {
      return {
        id,
        version,
        status,
        name: name ?? id,
        teams,
        paused,
        ratingSystem: rating.system,
        ...(live.get(id) ?? NOBODY),
      };
    });
    return { items };
  }),

  pool: allow("view")
    .input(aQueue)
    .query(async ({ ctx: { services }, input }) => {
      const { id } = (await services.queues.refresh()).get(input.id);
      return inSnapshot(services.database, async (sql) => {
        const live = await countLive(sql, services.clock.now(), id);
        return { ...(live.get(id) ?? NOBODY), shape: await readPoolShape(sql, id) };
      });
    }),

  tickets: allow("view")
    .input(
      aQueue.extend({
        search: z.string().max(LIMITS.nameLength).optional(),
        bots: z.boolean().optional(),
        ...pageFields,
      }),
    )
    .query(async ({ ctx: { services }, input }) =>
      listWaitingTickets(services.database.pool, (await services.queues.refresh()).get(input.id), input),
    ),

  /** What saving this configuration would refuse, field by field. */
  check: allow("view")
    .input(z.object({ config: z.unknown() }))
    .query(({ input }) => {
      const issues = queueConfigSchema.safeParse(configWithoutNulls(input.config)).error?.issues ?? [];
      return { faults: issues.slice(0, MOST_FAULTS).map(({ path, message }) => ({ path: formatPath(path), message })) };
    }),
});
