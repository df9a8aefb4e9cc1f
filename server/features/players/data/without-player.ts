import type { Json } from "@/client/values";

export interface Erasure {
  playerId: string;
  alias: string;
}

type JsonObject = { [key: string]: Json };

/** An object with one of these keys is about that one player: a membership, a message. */
const OWNER_KEYS = ["playerId", "publisher"];
const LIST_KEYS = ["players", "profiles"];
/** Beside a list of one player, these are that player's own data. */
const SHARED_KEYS = ["custom", "filters"];

const isObject = (value: Json): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** An audit row's before or after, without one player. It goes by keys, since an id such as "1" could be any value. */
export function withoutPlayer(value: Json, erasure: Erasure): Json {
  if (Array.isArray(value)) return value.map((item) => withoutPlayer(item, erasure));
  if (!isObject(value)) return value;
  const { playerId, alias } = erasure;
  const ownerKey = OWNER_KEYS.find((key) => value[key] === playerId);
  if (ownerKey) return { [ownerKey]: alias };

  const isPlayer = (item: Json): boolean => (isObject(item) ? item.id : item) === playerId;
  const renamed = (item: Json): Json => (!isPlayer(item) ? item : isObject(item) ? { id: alias } : alias);
  const isAlone = Array.isArray(value.players) && value.players.length > 0 && value.players.every(isPlayer);
  return Object.fromEntries(
    Object.entries(value)
      .filter(([key]) => !(isAlone && SHARED_KEYS.includes(key)))
      .map(([key, item]) => [
        key,
        LIST_KEYS.includes(key) && Array.isArray(item) ? item.map(renamed) : withoutPlayer(item, erasure),
      ]),
  );
}
