import { setTimeout as delay } from "node:timers/promises";

const MATCH_PATIENCE_MS = 60_000;

/** Calls a route under /api/v1, and rejects unless the answer is a success. */
export type Rest = <T = any>(method: string, path: string, body?: unknown) => Promise<T>;

export function restClient(url: string, apiKey: string): Rest {
  return async (method, path, body) => {
    const response = await fetch(`${url}/api/v1${path}`, {
      method,
      headers: { authorization: `Bearer ${apiKey}`, "content-type": "application/json" },
      body: body === undefined ? undefined : JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${method} ${path}: ${response.status} ${await response.text()}`);
    return response.json();
  };
}

/** Makes a duel queue with no ready check and two players, and resolves to their match's id once it has its session. */
export async function playDuel(
  api: Rest,
  queue: string,
  playerIds: [string, string],
  config: object = {},
): Promise<string> {
  await api("PUT", `/queues/${queue}`, {
    config: { teams: [{ name: "side", count: 2, size: 1 }], readyCheck: false, ...config },
  });
  let ticketId = "";
  for (const id of playerIds) {
    await api("PUT", `/players/${id}`, { name: id });
    ticketId = (await api("POST", "/tickets", { queue, players: [{ id }] })).id;
  }
  for (const givesUpAt = Date.now() + MATCH_PATIENCE_MS; Date.now() < givesUpAt; await delay(50)) {
    const { matchId } = await api("GET", `/tickets/${ticketId}`);
    if (matchId && (await api("GET", `/matches/${matchId}`)).session) return matchId;
  }
  throw new Error(`${playerIds.join(" and ")} were not matched.`);
}
