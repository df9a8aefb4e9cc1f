import { useEffect, useState } from "react";
import { LIMITS, type MatchwrightClient, type PresenceEvent, type StoredMessage } from "@/client";
import { useLobby } from "../context";

export interface Room {
  channel: string;
  /** Oldest first. */
  messages: StoredMessage[];
  /** Names, by id. */
  online: ReadonlyMap<string, string>;
  typing: string[];
  /** Null when the whole history is here. */
  loadEarlier: (() => Promise<void>) | null;
}

export const TYPING_SIGNAL = "typing";
/** A typist signals this often, and is shown as typing for twice as long. */
export const TYPING_EVERY_MS = 2000;
const MOST_MESSAGES = 1000;

/** Follows one party's or match's channel: its messages, who is online and who is typing. */
export function useRoom(channel: string): Room {
  const { client } = useLobby();
  const [room, setRoom] = useState<Room>({ channel, messages: [], online: new Map(), typing: [], loadEarlier: null });
  useEffect(() => followRoom(client, channel, setRoom), [client, channel]);
  return room;
}

/** History and live messages overlap. Timetokens are all of one length, so they sort as text. */
function merge(known: StoredMessage[], more: StoredMessage[]): StoredMessage[] {
  const byToken = new Map([...known, ...more].map((message) => [message.timetoken, message]));
  return [...byToken.values()].sort((a, b) => (a.timetoken < b.timetoken ? -1 : 1)).slice(-MOST_MESSAGES);
}

function withPresence(online: Room["online"], { action, playerId, name }: PresenceEvent): Room["online"] {
  const next = new Map(online);
  if (playerId && action === "join") next.set(playerId, name ?? playerId);
  if (playerId && (action === "leave" || action === "timeout")) next.delete(playerId);
  return next;
}

function followRoom(
  client: MatchwrightClient,
  channel: string,
  setRoom: (change: (room: Room) => Room) => void,
): () => void {
  const update = (change: (room: Room) => Partial<Room>): void => setRoom((room) => ({ ...room, ...change(room) }));
  const typists = new Map<string, ReturnType<typeof setTimeout>>();
  let hasHistory = false;
  // A read fails when the connection or the membership has gone. The next subscription reads again.
  const ignore = (): void => {};

  function setTyping(playerId: string | null, isTyping: boolean): void {
    if (playerId === null) return;
    clearTimeout(typists.get(playerId));
    if (isTyping)
      typists.set(
        playerId,
        setTimeout(() => setTyping(playerId, false), 2 * TYPING_EVERY_MS),
      );
    else typists.delete(playerId);
    update(() => ({ typing: [...typists.keys()] }));
  }

  async function loadHistory(cursor: string | null): Promise<void> {
    const { items, nextCursor } = await client.channels.history(channel, { cursor });
    hasHistory = true;
    update((room) => {
      const messages = merge(room.messages, items);
      return {
        messages,
        loadEarlier: nextCursor && messages.length < MOST_MESSAGES ? () => loadHistory(nextCursor) : null,
      };
    });
  }

  async function loadOnline(): Promise<void> {
    const { items } = await client.channels.here(channel, { limit: LIMITS.playersPerMatch });
    update(() => ({ online: new Map(items.map(({ playerId, name }) => [playerId, name])) }));
  }

  const subscription = client.channels.subscribe({
    channels: [channel],
    presence: true,
    onSubscribed() {
      if (!hasHistory) loadHistory(null).catch(ignore);
      loadOnline().catch(ignore);
    },
    onMessage(message) {
      setTyping(message.publisher, false);
      update(({ messages }) => ({ messages: merge(messages, [message]) }));
    },
    onSignal: ({ type, publisher }) => type === TYPING_SIGNAL && setTyping(publisher, true),
    onPresence(event) {
      if (event.action === "interval") loadOnline().catch(ignore);
      else update(({ online }) => ({ online: withPresence(online, event) }));
    },
  });
  const stopWatching = client.on("message:deleted", (deleted) => {
    if (deleted.channel !== channel) return;
    update(({ messages }) => ({ messages: messages.filter(({ timetoken }) => timetoken !== deleted.timetoken) }));
  });
  return () => {
    subscription.unsubscribe();
    stopWatching();
    for (const timer of typists.values()) clearTimeout(timer);
  };
}
