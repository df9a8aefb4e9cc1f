"use client";

import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { PlayerMemberships } from "@/components/admin/channels/player-memberships";
import { MatchTable } from "@/components/admin/history/match-table";
import { PlayerSigns } from "@/components/admin/moderation/player-signs";
import { PunishmentHistory } from "@/components/admin/moderation/punishment-history";
import { ReportTable } from "@/components/admin/moderation/report-table";
import { useRouteParam } from "@/components/admin/shell/links";
import { PageHeader } from "@/components/admin/shell/page-header";
import { LIVE, useTRPC } from "@/components/admin/shell/trpc";
import { Badge } from "@/components/ui/badge";
import { errorBodyOf } from "@/components/ui/errors";
import { useUrlFilters } from "@/components/ui/filters";
import { Loaded } from "@/components/ui/states";
import { Tabs } from "@/components/ui/tabs";
import { PlayerActions } from "./player-actions";
import { KIND_LABELS, PlayerBadges } from "./player-labels";
import { PlayerNow, PunishmentNotices } from "./player-now";
import { ProfileCard, RatingsCard } from "./profile-cards";

const BACK = { href: "/admin/players", label: "Players" };

export function PlayerPage(): ReactNode {
  const id = useRouteParam("id");
  const query = useQuery(useTRPC().players.get.queryOptions({ id }, LIVE));
  const [{ tab }, setTab] = useUrlFilters({ tab: "matches" });
  // A player who is erased while the page is open must not stay on it.
  const player = errorBodyOf(query.error)?.code === "not_found" ? undefined : query.data;
  if (!player) {
    return (
      <>
        <PageHeader title={id} back={BACK} />
        <Loaded query={{ data: undefined, error: query.error, refetch: query.refetch }}>{() => null}</Loaded>
      </>
    );
  }
  const { state, online } = player;
  const punishments = (["ban", "mute", "cooldown"] as const).filter((kind) => state[kind]);
  const reports = (
    <>
      <ReportTable title="About this player" filters={{ playerId: id }} emptyTitle="Nobody has reported this player" />
      <ReportTable title="By this player" filters={{ reporterId: id }} emptyTitle="This player has reported nobody" />
    </>
  );
  return (
    <>
      <PageHeader
        title={player.name}
        back={BACK}
        badges={
          <>
            <Badge>{KIND_LABELS[player.kind]}</Badge>
            <PlayerBadges status={state.status} online={online} punishments={punishments} />
          </>
        }
        actions={<PlayerActions player={player} />}
      />
      <PunishmentNotices player={player} />
      <div className="grid gap-4 lg:grid-cols-2">
        <ProfileCard player={player} />
        <div className="grid min-w-0 content-start gap-4">
          <PlayerNow player={player} />
          <RatingsCard player={player} />
        </div>
      </div>
      <PlayerSigns playerId={id} />
      <Tabs
        label="History"
        value={tab}
        onChange={(tab) => setTab({ tab })}
        tabs={[
          { id: "matches", label: "Matches", content: <MatchTable filters={{ playerId: id, limit: 20 }} /> },
          { id: "punishments", label: "Punishments", content: <PunishmentHistory playerId={id} /> },
          { id: "reports", label: "Reports", content: reports },
          { id: "memberships", label: "Memberships", content: <PlayerMemberships playerId={id} /> },
        ]}
      />
    </>
  );
}
