import clsx from "clsx";
import { ChevronDown, Swords } from "lucide-react";
import dynamic from "next/dynamic";
import { type ReactNode, useState } from "react";
import { TONES } from "@/components/ui/badge";
import { Select } from "@/components/ui/input";
import { EmptyState, Loaded } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import type { Page } from "@/server/core/page";
import type { PlayedMatch } from "@/server/features/history/match-history";
import { useLobby, useQueueName } from "../context";
import { MatchLabels } from "../play/match-labels";
import { EYEBROW, HEADLINE, LARGE_CONTROL, Panel } from "../scenery";
import { PlayerMenu, PlayerName } from "../social/player-line";
import { formatChange, ordinal, outcomeOf, placeOf } from "../words";
import { ShowMore, usePages } from "./pages";

// The chart's library is larger than the rest of the lobby.
const RatingChart = dynamic(() => import("./rating-chart"), { loading: () => <div className="h-52" /> });

export function History(): ReactNode {
  const { queues } = useLobby();
  const [queue, setQueue] = useState("");
  const pages = usePages<Page<PlayedMatch>>("/me/matches", queue ? { queue } : {});
  const matches = pages.data?.pages.flatMap(({ items }) => items) ?? [];
  const options = [{ value: "", label: "All queues" }, ...queues.map(({ id, name }) => ({ value: id, label: name }))];
  return (
    <Panel className="lobby-enter mx-auto w-full max-w-3xl">
      <div className="flex flex-wrap items-center justify-between gap-3 p-4 sm:p-6">
        <h1 className={`${HEADLINE} text-xl sm:text-2xl`}>Match history</h1>
        <Select
          aria-label="Queue"
          options={options}
          value={queue}
          onChange={(event) => setQueue(event.target.value)}
          className={`${LARGE_CONTROL} w-full sm:w-52`}
        />
      </div>
      <Loaded query={pages}>
        {() =>
          matches.length === 0 ? (
            <EmptyState icon={Swords} title="No matches yet">
              Your matches and your rating appear here once you have played.
            </EmptyState>
          ) : (
            <>
              <Progress matches={matches} />
              <ul aria-label="Matches">
                {matches.map((match) => (
                  <Match key={match.id} match={match} />
                ))}
              </ul>
              <ShowMore pages={pages} />
            </>
          )
        }
      </Loaded>
    </Panel>
  );
}

/** Each queue has its own rating, so this shows the queue of the latest rated match. */
function Progress({ matches }: { matches: PlayedMatch[] }): ReactNode {
  const { ratings } = useLobby().state;
  const nameOf = useQueueName();
  const queue = matches.find(({ rating }) => rating)?.queue;
  if (queue === undefined) return null;
  const changes = matches.flatMap((match) => (match.queue === queue && match.rating) || []).reverse();
  const line = [changes[0]?.before ?? 0, ...changes.map(({ after }) => after)];
  return (
    <div className="px-4 pb-5 sm:px-6">
      <h2 className={EYEBROW}>{nameOf(queue)} rating</h2>
      <p className="mb-2 text-3xl font-extrabold">{Math.round(ratings[queue] ?? line.at(-1) ?? 0)}</p>
      <RatingChart ratings={line} label={`Your rating in ${nameOf(queue)}`} />
    </div>
  );
}

function Match({ match }: { match: PlayedMatch }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const { label, tone } = outcomeOf(match);
  const { rating } = match;
  const [rival, ...others] = match.teams.flatMap(({ players }, team) => (team === match.team ? [] : players));
  const against =
    rival && `vs ${rival.name}${rival.bot ? " (bot)" : ""}${others.length > 0 ? ` and ${others.length} more` : ""} · `;
  return (
    <li className="border-t">
      <button
        type="button"
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
        className="flex w-full items-center gap-3 px-4 py-3 text-left -outline-offset-2 sm:px-6"
      >
        <span className={`w-20 shrink-0 rounded-lg py-1.5 text-center text-xs font-bold ${TONES[tone]}`}>{label}</span>
        <span className="min-w-0 flex-1">
          <span className="flex flex-wrap items-center gap-x-2">
            <span className="truncate font-semibold">{useQueueName()(match.queue)}</span>
            <MatchLabels match={match} />
          </span>
          <span className="block text-xs wrap-anywhere text-muted">
            {against}
            <Time at={match.playedAt} />
          </span>
        </span>
        {rating && (
          <span className="text-right">
            <span className={clsx("block font-bold", rating.after < rating.before ? "text-danger" : "text-success")}>
              {formatChange(rating)}
            </span>
            <span className="block text-xs text-muted">{Math.round(rating.after)}</span>
          </span>
        )}
        <ChevronDown
          aria-hidden
          className={clsx("size-4 shrink-0 text-muted transition-transform", isOpen && "rotate-180")}
        />
      </button>
      {isOpen && (
        <div className="grid grid-cols-1 gap-x-8 gap-y-3 px-4 pb-4 sm:grid-cols-2 sm:px-6">
          {match.teams.map(({ name, players }, team) => (
            <div key={team}>
              <h3 className={EYEBROW}>
                {name}
                {match.ranks.length > 1 && ` · ${ordinal(placeOf(match.ranks, team))}`}
              </h3>
              {players.map((player) => (
                <div key={player.id} className="flex items-center gap-2 py-1">
                  <PlayerName player={player} />
                  <PlayerMenu player={player} matchId={match.id} />
                </div>
              ))}
            </div>
          ))}
        </div>
      )}
    </li>
  );
}
