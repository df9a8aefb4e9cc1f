import clsx from "clsx";
import { Clock, Globe } from "lucide-react";
import type { ReactNode } from "react";
import type { MatchState, SessionState, TeamState } from "@/client";
import { Badge } from "@/components/ui/badge";
import { CopyButton } from "@/components/ui/copy";
import { Notice } from "@/components/ui/notice";
import { useLobby, useQueueName, useServerNow } from "../context";
import { EYEBROW, HEADLINE, Panel } from "../scenery";
import { PlayerMenu, PlayerName } from "../social/player-line";
import { formatClock, labelOf, secondsUntil } from "../words";
import { LeaveMatch } from "./leave-match";
import { MatchLabels } from "./match-labels";
import { teamColor } from "./queue-card";
import { ReportResult } from "./report-result";

export function MatchLobby({ match }: { match: MatchState }): ReactNode {
  const { regions } = useLobby();
  const queueName = useQueueName()(match.queue);
  const teams = match.teams ?? [];
  return (
    <Panel className="lobby-enter lobby-glow space-y-5 p-4 sm:p-6">
      <div className="flex flex-wrap items-end justify-between gap-x-6 gap-y-2">
        <div>
          <p className="flex flex-wrap items-center gap-2">
            <span className={EYEBROW}>{queueName}</span>
            <MatchLabels match={match} />
          </p>
          <h1 className={`${HEADLINE} text-2xl sm:text-3xl`}>Match lobby</h1>
        </div>
        <div className="flex flex-wrap gap-x-4 gap-y-1 text-muted">
          {match.region && (
            <p className="flex items-center gap-1.5">
              <Globe role="img" aria-label="Region" className="size-4" />
              {regions.find(({ id }) => id === match.region)?.name ?? match.region}
            </p>
          )}
          {match.deadline && <Expiry deadline={match.deadline} />}
        </div>
      </div>
      <div
        className={clsx(
          "grid grid-cols-1 items-start gap-3",
          teams.length === 2 ? "sm:grid-cols-[1fr_auto_1fr]" : teams.length > 2 && "sm:grid-cols-2",
        )}
      >
        {teams.flatMap((team, index) => [
          teams.length === 2 && index === 1 && (
            <p key="versus" aria-hidden className={`${HEADLINE} place-self-center text-lg leading-none text-muted`}>
              vs
            </p>
          ),
          <Team key={index} team={team} index={index} match={match} />,
        ])}
      </div>
      {match.session && <Session session={match.session} />}
      {match.alone && !match.report && <Alone match={match} />}
      <ReportResult match={match} />
      <LeaveMatch match={match} />
    </Panel>
  );
}

function Alone({ match }: { match: MatchState }): ReactNode {
  const { cooldownSeconds, resultCounts } = match.leaving ?? {};
  const go = cooldownSeconds ? "leave" : resultCounts ? "leave with no cooldown" : "leave at no cost";
  return (
    <Notice tone="warning" title="Everyone else has left">
      {match.results === "server" ? `You can ${go}.` : `Report how the match ended, or ${go}.`}
    </Notice>
  );
}

function Expiry({ deadline }: { deadline: string }): ReactNode {
  return (
    <p className="flex items-center gap-1.5">
      <Clock aria-hidden className="size-4" />
      <span role="timer" aria-label="Time left">
        {formatClock(secondsUntil(deadline, useServerNow()))}
      </span>{" "}
      left
    </p>
  );
}

function Team({ team, index, match }: { team: TeamState; index: number; match: MatchState }): ReactNode {
  const isRated = useLobby().queues.find(({ id }) => id === match.queue)?.rated ?? true;
  const mean = team.players.reduce((sum, { rating }) => sum + rating, 0) / team.players.length;
  return (
    <section
      aria-label={team.name}
      style={{ borderTopColor: teamColor(index) }}
      className="min-w-0 rounded-xl border border-t-4 bg-surface"
    >
      <div className="flex items-center gap-2 border-b px-3 py-2">
        <h2 className="truncate font-bold">{team.name}</h2>
        {index === match.team && team.players.length > 1 && <Badge tone="accent">Your team</Badge>}
        {isRated && team.players.length > 1 && (
          <span className="ml-auto shrink-0 text-xs text-muted">avg {Math.round(mean)}</span>
        )}
      </div>
      <ul className="py-1.5">
        {team.players.map((player) => (
          <li key={player.id} className="flex items-center gap-2 py-1 pr-1 pl-3">
            <PlayerName
              player={player}
              detail={[player.role && labelOf(player.role), player.left && "Left the match"]
                .filter(Boolean)
                .join(" · ")}
            />
            {isRated && <span className="text-muted">{Math.round(player.rating)}</span>}
            <PlayerMenu player={player} matchId={match.id} />
          </li>
        ))}
      </ul>
    </section>
  );
}

/** What the allocator said is shown as text, whatever its shape. */
function Session({ session: { id, connection, joinToken } }: { session: SessionState }): ReactNode {
  const isRecord = typeof connection === "object" && !Array.isArray(connection);
  const details = isRecord ? Object.entries(connection ?? {}) : [["address", connection] as const];
  const rows = [...details, ["session", id], ["joinToken", joinToken]] as const;
  return (
    <details open={details.length > 0} className="rounded-xl border bg-surface">
      <summary className="rounded-xl px-3 py-2.5 font-medium">Session details</summary>
      <dl className="border-t py-1 pr-1 pl-3">
        {rows.map(([name, value], index) => {
          const text = typeof value === "string" ? value : JSON.stringify(value);
          return (
            <div key={index} className="flex items-center gap-3">
              <dt className="w-24 shrink-0 truncate text-muted">{labelOf(name)}</dt>
              <dd className="flex min-w-0 flex-1 items-center gap-1">
                <code className="flex-1 truncate font-mono text-xs">{text}</code>
                <CopyButton text={text} label={`Copy ${labelOf(name).toLowerCase()}`} />
              </dd>
            </div>
          );
        })}
      </dl>
    </details>
  );
}
