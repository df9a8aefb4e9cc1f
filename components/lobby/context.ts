import { useQuery, type UseQueryResult } from "@tanstack/react-query";
import { createContext, type ReactNode, useContext, useEffect, useState } from "react";
import type { MatchwrightClient, PlayerState } from "@/client";
import { toastError } from "@/components/ui/toast";
import type { OwnProfile } from "@/server/features/players/own-profile";
import type { LobbyView } from "@/server/features/queues/lobby-view";
import { callAsPlayer } from "./identity";

export interface Lobby extends LobbyView {
  client: MatchwrightClient;
  state: PlayerState;
  /** One dialog at a time, which gives way to a ready check. */
  showDialog(render: (close: () => void) => ReactNode): void;
}

export const LobbyContext = createContext<Lobby | null>(null);

export function useLobby(): Lobby {
  const lobby = useContext(LobbyContext);
  if (!lobby) throw new Error("useLobby needs a LobbyContext around it.");
  return lobby;
}

export function useQueueName(): (id: string) => string {
  const { queues } = useLobby();
  return (id) => queues.find((queue) => queue.id === id)?.name ?? id;
}

export function useOwnProfile(): UseQueryResult<OwnProfile> {
  const { state } = useLobby();
  const queryKey = ["me", state.player.id];
  return useQuery({ queryKey, queryFn: () => callAsPlayer<OwnProfile>("GET /me"), staleTime: 30_000 });
}

/** The server's time, moving on every `stepMs`. */
export function useServerNow(stepMs = 250): number {
  const { client } = useLobby();
  const [, setTicks] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setTicks((ticks) => ticks + 1), stepMs);
    return () => clearInterval(timer);
  }, [stepMs]);
  return client.nowMs();
}

/** Runs a command for a button: busy until it is answered, with a refusal shown as a toast. */
export function useAction(): [busy: boolean, run: (action: () => Promise<unknown>) => void] {
  const [busy, setBusy] = useState(false);
  const run = (action: () => Promise<unknown>): void => {
    setBusy(true);
    void action()
      .catch(toastError)
      .finally(() => setBusy(false));
  };
  return [busy, run];
}
