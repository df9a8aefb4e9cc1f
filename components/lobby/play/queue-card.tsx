import clsx from "clsx";
import { Fragment, type ReactNode, useId } from "react";
import { formatNumber } from "@/components/ui/format";
import type { LobbyQueue } from "@/server/features/queues/lobby-view";
import { formatTeams } from "../words";

const MOST_PIPS = 12;

export const teamColor = (team: number): string => `var(--color-chart-${[1, 4, 2, 3, 5, 6][team % 6]})`;

/** A picture of a match: a slanted bar for each player, in their team's colour. */
export function TeamPips({ teams, large }: { teams: readonly { size: number }[]; large?: boolean }): ReactNode {
  const shown = teams.slice(0, MOST_PIPS / 2);
  const mostEach = Math.floor(MOST_PIPS / shown.length);
  return (
    <span aria-hidden className={clsx("flex items-center pl-1", large ? "gap-1.5" : "gap-[3px]")}>
      {shown.map(({ size }, team) => (
        <Fragment key={team}>
          {team > 0 && <span className={large ? "w-3" : "w-1"} />}
          {Array.from({ length: Math.min(size, mostEach) }, (_, pip) => (
            <span
              key={pip}
              style={{ background: teamColor(team) }}
              className={clsx("-skew-x-12 rounded-xs", large ? "h-9 w-3" : "h-5 w-1.5")}
            />
          ))}
        </Fragment>
      ))}
    </span>
  );
}

interface Props {
  queue: LobbyQueue;
  rating: number | undefined;
  checked: boolean;
  /** Why it cannot be chosen. */
  obstacle: string | null;
  /** It keeps guests out, and the player is one. */
  needsAccount: boolean;
  onChoose: () => void;
}

export function QueueCard({ queue, rating, checked, obstacle, needsAccount, onChoose }: Props): ReactNode {
  const id = useId();
  return (
    <label
      className={clsx(
        "relative flex min-w-0 flex-col gap-1 rounded-xl border p-3.5 transition has-focus-visible:outline-2 has-focus-visible:outline-offset-3 has-focus-visible:outline-accent sm:min-h-44 sm:p-4",
        checked
          ? "lobby-glow border-accent ring-1 ring-accent"
          : obstacle
            ? "border-dashed"
            : "bg-canvas/60 hover:border-line-strong",
      )}
    >
      <input
        type="radio"
        name="queue"
        aria-label={queue.name}
        aria-describedby={`${id}-about ${id}-facts`}
        checked={checked}
        disabled={obstacle !== null}
        onChange={onChoose}
        className="absolute inset-0 z-1 size-full opacity-0 enabled:cursor-pointer"
      />
      <span className="flex items-center justify-between gap-3 sm:flex-col-reverse sm:items-start">
        <span
          className={clsx("text-lg leading-tight font-bold tracking-tight wrap-anywhere", obstacle && "text-muted")}
        >
          {queue.name}
        </span>
        <TeamPips teams={queue.teams} />
      </span>
      <span id={`${id}-about`} className="line-clamp-3 text-[13px] wrap-anywhere text-muted">
        {queue.description ?? formatTeams(queue.teams)}
      </span>
      <span
        id={`${id}-facts`}
        className="mt-auto flex flex-wrap items-center justify-between gap-x-3 pt-1 text-xs text-muted sm:pt-3"
      >
        <span className="flex items-center gap-1.5">
          <span
            aria-hidden
            className={clsx(
              "size-1.5 rounded-full",
              obstacle || queue.paused ? "bg-warning" : queue.waiting > 0 ? "bg-success" : "bg-line-strong",
            )}
          />
          {obstacle ?? (queue.paused ? "Paused" : `${formatNumber(queue.waiting)} waiting`)}
        </span>
        {needsAccount && !obstacle && <span className="font-medium text-ink">Needs an account</span>}
        {queue.rated && !obstacle && !needsAccount && rating !== undefined && (
          <span>
            Rating <b className="text-ink">{Math.round(rating)}</b>
          </span>
        )}
      </span>
    </label>
  );
}
