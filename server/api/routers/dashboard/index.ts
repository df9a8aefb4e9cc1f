import { auditRouter } from "./audit";
import { overviewRouter } from "./overview";
import { queueVersionsRouter } from "./queue-versions";
import { queueViewsRouter } from "./queue-views";
import { regionsRouter } from "./regions";

export const dashboardRouters = {
  overview: overviewRouter,
  queueViews: queueViewsRouter,
  queueVersions: queueVersionsRouter,
  regions: regionsRouter,
  audit: auditRouter,
};
