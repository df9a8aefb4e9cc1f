import { randomBytes } from "node:crypto";

export const API_KEY = randomBytes(24).toString("hex");

const REQUESTS_AT_ONCE = 50;

/** Calls a REST route with the full-rights key, and throws unless it succeeds. */
export async function api<Answer = unknown>(url: string, route: string, body?: unknown): Promise<Answer> {
  const [method, path] = route.split(" ");
  const response = await fetch(`${url}/api/v1${path}`, {
    method,
    headers: { authorization: `Bearer ${API_KEY}`, "content-type": "application/json" },
    body: body === undefined ? undefined : JSON.stringify(body),
    signal: AbortSignal.timeout(30_000),
  });
  if (!response.ok) throw new Error(`${route} answered ${response.status}: ${await response.text()}`);
  return (await response.json()) as Answer;
}

/** Maps with only so many calls under way at a time. */
export async function mapFew<Item, Result>(
  items: readonly Item[],
  atOnce: number,
  run: (item: Item, index: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  let next = 0;
  const lane = async (): Promise<void> => {
    for (let index = next++; index < items.length; index = next++)
      results[index] = await run(items[index] as Item, index);
  };
  await Promise.all(Array.from({ length: atOnce }, lane));
  return results;
}

export interface Credentials {
  id: string;
  token: string;
}

export function createPlayers(
  url: string,
  count: number,
  profileOf: (index: number) => object,
): Promise<Credentials[]> {
  return mapFew(Array.from({ length: count }), REQUESTS_AT_ONCE, async (_, index) => {
    const id = `player-${index}`;
    await api(url, `PUT /players/${id}`, profileOf(index));
    return { id, ...(await api<{ token: string }>(url, `POST /players/${id}/tokens`, { ttlMinutes: 1440 })) };
  });
}
