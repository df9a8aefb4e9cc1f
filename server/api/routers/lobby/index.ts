import { botsRouter } from "./bots";
import { lobbyRouter } from "./lobby";
import { meRouter } from "./me";

export const lobbyRouters = { lobby: lobbyRouter, me: meRouter, bots: botsRouter };
