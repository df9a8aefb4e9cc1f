import clsx from "clsx";
import { History as HistoryIcon, Swords, Trophy } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import type { PlayerState } from "@/client";
import { Button } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import type { LobbyView } from "@/server/features/queues/lobby-view";
import { AccountMenu } from "./account/account-menu";
import { type Lobby, LobbyContext, useLobby, useQueueName } from "./context";
import { useReadyCheckAlert } from "./play/alerts";
import { usePreparation } from "./play/choices";
import { Stage } from "./play/stage";
import { History } from "./records/history";
import { Leaderboard } from "./records/leaderboard";
import { Screen } from "./scenery";
import { MatchChat } from "./social/chat";
import { PartyPanel, usePartyLink } from "./social/party-panel";
import type { Live } from "./use-connection";

const VIEWS = [
  { id: "play", label: "Play", icon: Swords },
  { id: "history", label: "History", icon: HistoryIcon },
  { id: "leaderboard", label: "Leaderboard", icon: Trophy },
] as const;
type View = (typeof VIEWS)[number]["id"];

/** The view is kept in the address, so that a reload returns to it. */
function useView(): [View, (view: View) => void] {
  const [view, setView] = useState<View>(() => {
    const named = new URLSearchParams(location.search).get("view");
    return VIEWS.find(({ id }) => id === named)?.id ?? "play";
  });
  useEffect(() => {
    const url = new URL(location.href);
    if (view === "play") url.searchParams.delete("view");
    else url.searchParams.set("view", view);
    if (url.href !== location.href) history.replaceState(null, "", url);
  }, [view]);
  return [view, setView];
}

export function PlayerScreen({
  lobby,
  client,
  state,
  connection,
}: Live & { lobby: LobbyView; state: PlayerState }): ReactNode {
  const [dialog, setDialog] = useState<ReactNode>(null);
  const [view, setView] = useView();
  const showDialog: Lobby["showDialog"] = (render) => setDialog(render(() => setDialog(null)));

  // A match that is found comes before whatever the player was looking at.
  const matchId = state.match?.id;
  useEffect(() => {
    if (!matchId) return;
    setDialog(null);
    setView("play");
  }, [matchId, setView]);
  // On a phone, the button that led to a new screen is far below its top.
  useEffect(() => void scrollTo(0, 0), [state.status, matchId]);

  return (
    <LobbyContext value={{ ...lobby, client, state, showDialog }}>
      <Screen nav={<Navigation view={view} onChange={setView} />} account={<AccountMenu />}>
        {connection.status !== "connected" && (
          <Notice tone="warning" title="You are offline">
            Reconnecting… {state.ticket && "Your place in the queue is held for a short while."}
          </Notice>
        )}
        {view !== "play" && <Elsewhere onReturn={() => setView("play")} />}
        {/* Hidden rather than removed, so that the chats stay subscribed. */}
        <div hidden={view !== "play"}>
          <Play />
        </div>
        {view === "history" && <History />}
        {view === "leaderboard" && <Leaderboard />}
      </Screen>
      {dialog}
    </LobbyContext>
  );
}

function Play(): ReactNode {
  const { state } = useLobby();
  useReadyCheckAlert();
  usePartyLink();
  usePreparation();
  return (
    <div className="grid grid-cols-1 items-start gap-4 lg:grid-cols-[minmax(0,1fr)_21rem]">
      <Stage />
      <div className="grid min-w-0 grid-cols-1 gap-4">
        {state.status === "in_match" && state.match && (
          <MatchChat key={state.match.channel} channel={state.match.channel} />
        )}
        {(state.party || state.status !== "in_match") && <PartyPanel />}
      </div>
    </div>
  );
}

function Elsewhere({ onReturn }: { onReturn: () => void }): ReactNode {
  const { ticket, match } = useLobby().state;
  const nameOf = useQueueName();
  const queue = (match ?? ticket)?.queue;
  if (!queue) return null;
  return (
    <Notice tone="accent" actions={<Button onClick={onReturn}>Return</Button>}>
      {match ? "You have a match" : "You are searching for a match"} in {nameOf(queue)}.
    </Notice>
  );
}

function Navigation({ view, onChange }: { view: View; onChange: (view: View) => void }): ReactNode {
  return (
    <nav aria-label="Lobby" className="flex gap-1 rounded-xl border bg-surface p-1">
      {VIEWS.map(({ id, label, icon: Icon }) => (
        <button
          key={id}
          type="button"
          aria-current={id === view ? "page" : undefined}
          onClick={() => onChange(id)}
          className={clsx(
            "flex h-9 flex-auto items-center justify-center gap-2 rounded-lg px-2 font-semibold sm:px-4",
            id === view ? "bg-accent-soft text-accent" : "text-muted hover:text-ink",
          )}
        >
          <Icon aria-hidden className="size-4 max-[359px]:hidden" />
          {label}
        </button>
      ))}
    </nav>
  );
}
