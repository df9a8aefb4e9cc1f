import { apiKeysRouter } from "./routers/accounts/api-keys";
import { playerAccountsRouter } from "./routers/accounts/player-accounts";
import { serverSettingsRouter } from "./routers/accounts/server-settings";
import { invitationsRouter, staffRouter } from "./routers/accounts/staff";
import { botsRouter } from "./routers/bots/bots";
import { channelsRouter } from "./routers/channels/channels";
import { grantsRouter } from "./routers/channels/grants";
import { groupsRouter } from "./routers/channels/groups";
import { membershipsRouter } from "./routers/channels/memberships";
import { messagesRouter } from "./routers/channels/messages";
import { profilesRouter } from "./routers/channels/profiles";
import { auditRouter } from "./routers/history/audit";
import { standings } from "./routers/history/leaderboard";
import { matchSearch } from "./routers/history/matches";
import { dashboardsRouter } from "./routers/insights/dashboards";
import { decisionsRouter } from "./routers/insights/decisions";
import { eventsRouter, mappingsRouter } from "./routers/insights/events";
import { metricsRouter } from "./routers/insights/metrics";
import { overviewRouter } from "./routers/insights/overview";
import { previewsRouter } from "./routers/insights/previews";
import { fairPlayRouter } from "./routers/moderation/fair-play";
import { moderationRouter } from "./routers/moderation/moderation";
import { punishmentSearch } from "./routers/moderation/punishment-search";
import { punishmentsRouter } from "./routers/moderation/punishments";
import { reportsRouter } from "./routers/moderation/reports";
import { matchesRouter } from "./routers/play/matches";
import { ticketsRouter } from "./routers/play/tickets";
import { importsRouter } from "./routers/players/imports";
import { meRouter } from "./routers/players/me";
import { playerDataRouter } from "./routers/players/player-data";
import { playersRouter } from "./routers/players/players";
import { playerSearch } from "./routers/players/search";
import { lobbyView } from "./routers/queues/lobby";
import { queueVersionsRouter } from "./routers/queues/queue-versions";
import { queueViewsRouter } from "./routers/queues/queue-views";
import { queuesRouter } from "./routers/queues/queues";
import { regionsRouter } from "./routers/queues/regions";
import { joinTokensRouter, sessionsRouter } from "./routers/sessions/sessions";
import { webhooksRouter } from "./routers/webhooks/webhooks";
import { router } from "./trpc";

/**
 * Every procedure. The dashboard calls them through tRPC; those with a `rest` route are the REST API too.
 * A procedure's path is public, as its OpenAPI operation id, so it stays the same wherever its file goes.
 */
export const appRouter = router({
  tickets: ticketsRouter,
  matches: matchesRouter,
  queues: queuesRouter,
  queueViews: queueViewsRouter,
  queueVersions: queueVersionsRouter,
  regions: regionsRouter,
  players: playersRouter,
  me: meRouter,
  playerData: playerDataRouter,
  imports: importsRouter,
  audit: auditRouter,
  punishments: punishmentsRouter,
  moderation: moderationRouter,
  fairPlay: fairPlayRouter,
  reports: reportsRouter,
  channels: channelsRouter,
  messages: messagesRouter,
  memberships: membershipsRouter,
  groups: groupsRouter,
  grants: grantsRouter,
  profiles: profilesRouter,
  overview: overviewRouter,
  events: eventsRouter,
  eventMappings: mappingsRouter,
  metrics: metricsRouter,
  dashboards: dashboardsRouter,
  decisions: decisionsRouter,
  previews: previewsRouter,
  staff: staffRouter,
  invitations: invitationsRouter,
  apiKeys: apiKeysRouter,
  serverSettings: serverSettingsRouter,
  playerAccounts: playerAccountsRouter,
  sessions: sessionsRouter,
  joinTokens: joinTokensRouter,
  webhooks: webhooksRouter,
  bots: botsRouter,
  directory: router({ ...playerSearch, matches: matchSearch, punishments: punishmentSearch }),
  lobby: router({ get: lobbyView, leaderboard: standings }),
});

export type AppRouter = typeof appRouter;
