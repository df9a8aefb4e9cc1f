"use client";

import { useQuery } from "@tanstack/react-query";
import { Ban, MessagesSquare, Scale } from "lucide-react";
import Link from "next/link";
import { type ReactNode, useState } from "react";
import { MatchBadges } from "@/components/admin/play/match-status";
import { adminPath, useRouteParam } from "@/components/admin/shell/links";
import { PageHeader } from "@/components/admin/shell/page-header";
import { useCan } from "@/components/admin/shell/signed-in";
import { LIVE, useTRPC } from "@/components/admin/shell/trpc";
import { Button, ButtonLink } from "@/components/ui/button";
import { Card, Facts, Stat, Stats } from "@/components/ui/card";
import { formatDuration, formatNumber, NONE } from "@/components/ui/format";
import { Loaded } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import type { Match } from "../history/match-table";
import { CancelDialog, ResultDialog } from "./match-dialogs";
import { describeOutcome, matchTitle } from "./match-words";
import { ReportsCard } from "./reports-card";
import { SessionCard } from "./session-card";
import { TeamCard } from "./team-card";

const BACK = { href: "/admin/matches", label: "Matches" };

const SOURCES: Record<string, string> = { server: "The game server", players: "The players", staff: "Staff" };

function MatchActions({ match }: { match: Match }): ReactNode {
  const mayModerate = useCan("moderate");
  const [open, setOpen] = useState<"result" | "cancel">();
  const close = (): void => setOpen(undefined);
  return (
    <>
      {match.confirmedAt && (
        <ButtonLink icon={MessagesSquare} href={adminPath("channels", match.channel)}>
          Chat
        </ButtonLink>
      )}
      {mayModerate && ["pending", "confirmed", "active"].includes(match.status) && (
        <Button icon={Ban} onClick={() => setOpen("cancel")}>
          Cancel match
        </Button>
      )}
      {mayModerate && match.session && (
        <Button
          icon={Scale}
          variant={match.status === "disputed" ? "primary" : "secondary"}
          onClick={() => setOpen("result")}
        >
          Set or void result
        </Button>
      )}
      {open === "result" && <ResultDialog match={match} onClose={close} />}
      {open === "cancel" && <CancelDialog match={match} onClose={close} />}
    </>
  );
}

function Quality({ quality }: Match): ReactNode {
  const { ratingGap, teamGap, meanRating, meanWaitSeconds, maxWaitSeconds, meanPingMs, maxPingMs } = quality;
  return (
    <Stats>
      <Stat label="Rating gap" value={formatNumber(ratingGap)} hint={`Mean rating ${formatNumber(meanRating)}`} />
      <Stat label="Team gap" value={formatNumber(teamGap)} hint="Between the teams’ means" />
      <Stat
        label="Longest wait"
        value={formatDuration(maxWaitSeconds)}
        hint={`Mean ${formatDuration(meanWaitSeconds)}`}
      />
      <Stat
        label="Worst ping"
        value={maxPingMs === null ? NONE : `${formatNumber(maxPingMs)} ms`}
        hint={meanPingMs === null ? "None measured" : `Mean ${formatNumber(meanPingMs)} ms`}
      />
    </Stats>
  );
}

function Details({ match }: { match: Match }): ReactNode {
  const queuePath = adminPath("queues", match.queue);
  const link = (href: string, text: string): ReactNode => (
    <Link href={href} className="link">
      {text}
    </Link>
  );
  const exactly = (at: string | null): ReactNode => <Time at={at} exact />;
  return (
    <Card title="Details">
      <Facts
        items={[
          [
            "Id",
            <span key="id" className="font-mono text-xs">
              {match.id}
            </span>,
          ],
          ["Queue", link(queuePath, match.queue)],
          ["Rules", link(`${queuePath}?tab=history`, `Version ${match.queueVersion}`)],
          ["Region", match.region],
          ["Formed", exactly(match.createdAt)],
          ["Confirmed", exactly(match.confirmedAt)],
          match.deadline ? ["Deadline", <Time key="end" at={match.deadline} />] : ["Ended", exactly(match.endedAt)],
          ["Result from", match.resultSource && (SOURCES[match.resultSource] ?? match.resultSource)],
          ["Staff’s changes", link(`/admin/audit?targetId=${match.id}`, "Show in the audit log")],
        ]}
      />
    </Card>
  );
}

export function MatchPage(): ReactNode {
  const query = useQuery(useTRPC().matches.get.queryOptions({ id: useRouteParam("id") }, LIVE));
  const match = query.data;
  return (
    <>
      <PageHeader
        title={match ? matchTitle(match) : "Match"}
        back={BACK}
        description={match && describeOutcome(match)}
        badges={match && <MatchBadges match={match} />}
        actions={match && <MatchActions match={match} />}
      />
      <Loaded query={query}>
        {(match) => (
          <>
            <Quality {...match} />
            {match.teams.map((_, index) => (
              <TeamCard key={index} match={match} index={index} />
            ))}
            <ReportsCard match={match} />
            <div className="grid gap-4 lg:grid-cols-2">
              <Details match={match} />
              <SessionCard match={match} />
            </div>
          </>
        )}
      </Loaded>
    </>
  );
}
