import { dashboardsRouter } from "./dashboards";
import { decisionsRouter } from "./decisions";
import { eventsRouter, mappingsRouter } from "./events";
import { metricsRouter } from "./metrics";
import { previewsRouter } from "./previews";

export const insightRouters = {
  events: eventsRouter,
  eventMappings: mappingsRouter,
  metrics: metricsRouter,
  dashboards: dashboardsRouter,
  decisions: decisionsRouter,
  previews: previewsRouter,
};
