import { joinTokensRouter, sessionsRouter } from "./sessions";
import { webhooksRouter } from "./webhooks";

export const integrationRouters = { sessions: sessionsRouter, joinTokens: joinTokensRouter, webhooks: webhooksRouter };
