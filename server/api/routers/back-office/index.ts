import { directoryRouter } from "./directory";
import { importsRouter } from "./imports";
import { moderationRouter } from "./moderation";
import { playerDataRouter } from "./player-data";
import { reportsRouter } from "./reports";

export const backOfficeRouters = {
  directory: directoryRouter,
  moderation: moderationRouter,
  reports: reportsRouter,
  playerData: playerDataRouter,
  imports: importsRouter,
};
