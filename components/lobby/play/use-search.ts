import type { Attributes } from "@/client";
import type { LobbyQueue } from "@/server/features/queues/lobby-view";
import { useLobby, useOwnProfile } from "../context";
import { useStored } from "../stored";
import { attributesFor, lastChoices } from "./choices";
import { usePings } from "./pings";

/** The filter that carries a private code. */
const CODE_FILTER = "privateCode";

interface Search {
  attributes: Attributes;
  code: string | undefined;
  start: () => Promise<void>;
}

/** A search in this queue, with what the player last chose. */
export function useSearch(queue: LobbyQueue | undefined): Search {
  const { client } = useLobby();
  const profile = useOwnProfile().data;
  const chosen = useStored(lastChoices) ?? {};
  const pings = usePings();
  const attributes = attributesFor(queue?.attributes ?? [], chosen.attributes, profile?.attributes);
  const code = chosen.code?.trim().toLowerCase();
  const start = async (): Promise<void> => {
    if (!queue) return;
    const latencies = pings.data ?? (queue.needsPings ? (await pings.refetch({ cancelRefetch: false })).data : {});
    await client.search({ queue: queue.id, attributes, latencies, filters: code ? { [CODE_FILTER]: code } : {} });
  };
  return { attributes, code, start };
}
