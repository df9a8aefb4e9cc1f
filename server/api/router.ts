import { accountRouters } from "./routers/accounts";
import { backOfficeRouters } from "./routers/back-office";
import { channelRouters } from "./routers/channels";
import { dashboardRouters } from "./routers/dashboard";
import { insightRouters } from "./routers/insights";
import { integrationRouters } from "./routers/integrations";
import { lobbyRouters } from "./routers/lobby";
import { matchesRouter } from "./routers/matches";
import { playersRouter } from "./routers/players";
import { punishmentsRouter } from "./routers/punishments";
import { queuesRouter } from "./routers/queues";
import { ticketsRouter } from "./routers/tickets";
import { router } from "./trpc";

/** Every procedure. The dashboard calls them through tRPC; those with a `rest` route are the REST API too. */
export const appRouter = router({
  queues: queuesRouter,
  players: playersRouter,
  punishments: punishmentsRouter,
  tickets: ticketsRouter,
  matches: matchesRouter,
  ...accountRouters,
  ...lobbyRouters,
  ...channelRouters,
  ...integrationRouters,
  ...dashboardRouters,
  ...backOfficeRouters,
  ...insightRouters,
});

export type AppRouter = typeof appRouter;
