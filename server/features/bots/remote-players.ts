import { parseQueueConfig } from "@/server/core/queue-config";
import { Refusal } from "@/server/core/refusal";
import type { LobbyView } from "@/server/features/queues/lobby-view";
import type { BotPlan } from "./bot";
import { botId } from "./bot-ids";
import { botName, bySource, personaOf, type Venue } from "./personas";
import type { RemoteApi } from "./remote-api";

/** How bots from outside the server become players. */
export interface RemotePlayers {
  venue: Venue;
  enlist(index: number): Pick<BotPlan, "getToken" | "choices" | "reportAsServer">;
}

interface RemoteRun {
  api: RemoteApi;
  queue: string;
  seed: number;
}

async function readLobby({ api, queue }: RemoteRun): Promise<{ lobby: LobbyView; shown: LobbyView["queues"][number] }> {
  const lobby = await api.call<LobbyView>("GET", "/lobby");
  const shown = lobby.queues.find(({ id }) => id === queue);
  if (shown) return { lobby, shown };
  const open = lobby.queues.map(({ id }) => id).join(", ") || "none";
  throw new Refusal("not_found", `There is no open queue "${queue}". The open ones: ${open}.`);
}

/** Without a key, bots are guests. They see no rules, so they bring what suits most: every item of a list, and defaults. */
export async function guestVisitors(visit: RemoteRun): Promise<RemotePlayers> {
  const { api, seed } = visit;
  const { lobby, shown } = await readLobby(visit);
  if (!lobby.guestPlay) {
    throw new Refusal("forbidden", "Guest play is off on this server. Set MATCHWRIGHT_API_KEY, or pass --key.");
  }
  const declarations = shown.attributes.map(({ name, ...declared }) => [name, { ...declared, source: "player" }]);
  const config = parseQueueConfig({ teams: shown.teams, attributes: Object.fromEntries(declarations) });
  const venue = { config, regions: lobby.regions.map(({ id }) => id) };
  return {
    venue,
    enlist(index) {
      const { attributes, latencies } = personaOf(venue, seed, index);
      for (const { name, type, values, default: usual } of shown.attributes) {
        const safest = type === "list" ? (values ?? usual) : usual;
        if (safest !== undefined) attributes[name] = safest;
      }
      let token: string | undefined;
      const getToken = async (): Promise<string> => {
        const answer = token
          ? api.as(token).call<{ token: string }>("POST", "/me/tokens")
          : api.call<{ token: string }>("POST", "/guests", { name: botName(seed + index), bot: true });
        return (token = (await answer).token);
      };
      return { getToken, choices: () => ({ attributes, latencies }) };
    },
  };
}

/** With a key, bots are made as a game's backend makes players, with ratings and profiles, under ids that are reused. */
export async function backendVisitors(visit: RemoteRun): Promise<RemotePlayers> {
  const { api, queue, seed } = visit;
  const { lobby } = await readLobby(visit);
  const { config } = await api.call<{ config: unknown }>("GET", `/queues/${encodeURIComponent(queue)}`);
  const venue = { config: parseQueueConfig(config), regions: lobby.regions.map(({ id }) => id) };
  let lastNumber = 0;

  /** A bot that is online belongs to another run of the command. */
  async function freePath(): Promise<string> {
    for (;;) {
      const path = `/players/${encodeURIComponent(botId("command", queue, ++lastNumber))}`;
      if (!(await api.call<{ online: boolean }>("PUT", path, { bot: true })).online) return path;
    }
  }

  return {
    venue,
    enlist(index) {
      const persona = personaOf(venue, seed, index);
      const attributes = bySource(venue, persona, "profile");
      const profile = {
        name: botName(seed + index),
        bot: true,
        attributes,
        ratings: { [queue]: { rating: persona.rating } },
      };
      let path: string | undefined;
      let isSaved = false;
      return {
        async getToken() {
          path ??= await freePath();
          await api.call("PUT", path, isSaved ? { bot: true } : profile);
          isSaved = true;
          return (await api.call<{ token: string }>("POST", `${path}/tokens`, {})).token;
        },
        choices: () => ({ attributes: bySource(venue, persona, "player"), latencies: persona.latencies }),
        reportAsServer: (matchId, ranks) => api.call("POST", `/matches/${matchId}/result`, { ranks }),
      };
    },
  };
}
