"use client";

import { QueryClient, QueryClientProvider, useQuery } from "@tanstack/react-query";
import { LoaderCircle } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { ErrorState } from "@/components/ui/states";
import type { LobbyView } from "@/server/features/queues/lobby-view";
import { Welcome } from "./account/welcome";
import { callApi } from "./api";
import { takeHandOver, useIdentity } from "./identity";
import { PlayerScreen } from "./player-screen";
import { Screen } from "./scenery";
import { useConnection } from "./use-connection";

const LOBBY_POLL_MS = 5000;

export function LobbyApp(): ReactNode {
  // A server on this machine answers even when the browser thinks that it is offline.
  const [queries] = useState(
    () => new QueryClient({ defaultOptions: { queries: { networkMode: "always", retry: 1 } } }),
  );
  const [started, setStarted] = useState(false);
  useEffect(() => {
    takeHandOver();
    setStarted(true);
    addEventListener("hashchange", takeHandOver);
    return () => removeEventListener("hashchange", takeHandOver);
  }, []);
  return <QueryClientProvider client={queries}>{started ? <Door /> : <Waiting />}</QueryClientProvider>;
}

/** Chooses between signing in and playing. */
function Door(): ReactNode {
  const identity = useIdentity();
  const { live, farewell } = useConnection(identity);
  const lobby = useQuery({
    queryKey: ["lobby"],
    queryFn: () => callApi<LobbyView>(null, "GET /lobby"),
    refetchInterval: LOBBY_POLL_MS,
  });
  if (!lobby.data) {
    if (!lobby.error) return <Waiting />;
    return (
      <Screen>
        <ErrorState error={lobby.error} title="The lobby could not be loaded" onRetry={lobby.refetch} />
      </Screen>
    );
  }
  if (!identity) return <Welcome lobby={lobby.data} farewell={farewell} />;
  if (!live?.state) return <Waiting reason={live?.connection.error?.message} />;
  return <PlayerScreen key={identity} lobby={lobby.data} {...live} state={live.state} />;
}

function Waiting({ reason }: { reason?: string }): ReactNode {
  return (
    <Screen>
      <div role="status" className="m-auto flex flex-col items-center gap-3 text-center text-muted">
        <LoaderCircle aria-hidden className="size-8 animate-spin text-accent" />
        {reason ? `${reason} Trying again…` : "Connecting…"}
      </div>
    </Screen>
  );
}
