import { Swords } from "lucide-react";
import type { ReactNode } from "react";
import type { MatchState } from "@/client";
import { Notice } from "@/components/ui/notice";
import { useAction, useLobby, useServerNow } from "../context";
import { Action } from "../scenery";
import { formatClock, secondsUntil } from "../words";
import { describeResult, isSameResult } from "./match-words";
import { useSearch } from "./use-search";

/** For a player who has reported, while the match has no result. */
export function PendingReport({ match, report }: { match: MatchState; report: number[] }): ReactNode {
  const awaited = match.majority ? "most players, with one from each team, agree" : "every team has reported the same";
  return (
    <div className="space-y-3">
      <Notice tone="success" title={`You reported ${describeResult(report, match.teams ?? [])}.`}>
        {!match.alone && `The result is final once ${awaited}. `}
        <WhenItStands match={match} told={report} /> You need not wait: you will be told the result.
      </Notice>
      <QueueAgain match={match} />
    </div>
  );
}

/** `told` is the report that the sentence before has named. */
export function WhenItStands({ match, told }: { match: MatchState; told: number[] }): ReactNode {
  const nowMs = useServerNow();
  if (!match.reportStands) return null;
  const { ranks, at } = match.reportStands;
  const which = isSameResult(ranks, told) ? "it" : describeResult(ranks, match.teams ?? []);
  return (
    <>
      Unless another report changes that, {which} stands in{" "}
      <span role="timer" aria-label="Time until the report stands" className="font-semibold">
        {formatClock(secondsUntil(at, nowMs))}
      </span>
      .
    </>
  );
}

function QueueAgain({ match }: { match: MatchState }): ReactNode {
  const { queues, state } = useLobby();
  const queue = queues.find(({ id }) => id === match.queue);
  const search = useSearch(queue);
  const [busy, run] = useAction();
  // A search takes a player who has reported out of their match, but in a party only the leader can start one.
  const canSearch = queue !== undefined && (state.party?.leader ?? state.player.id) === state.player.id;
  if (!canSearch) return null;
  return (
    <Action icon={Swords} busy={busy} onClick={() => run(search.start)}>
      Queue again
    </Action>
  );
}
