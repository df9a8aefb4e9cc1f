"use client";

import { useQuery } from "@tanstack/react-query";
import { Ban, MicOff, Scale } from "lucide-react";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { type Match, MatchTable } from "@/components/admin/history/match-table";
import { ResultDialog } from "@/components/admin/play/match-dialogs";
import { knownKey, optionsOf } from "@/components/admin/players/player-labels";
import { PageHeader } from "@/components/admin/shell/page-header";
import { useCan } from "@/components/admin/shell/signed-in";
import { LIVE, useTRPC } from "@/components/admin/shell/trpc";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import type { Column } from "@/components/ui/data-table";
import { FilterSelect, useUrlFilters } from "@/components/ui/filters";
import { EmptyState } from "@/components/ui/states";
import { Tabs } from "@/components/ui/tabs";
import { Cooldowns } from "./cooldowns";
import { type Punishment, PUNISHMENT_COLUMNS, PunishmentHistory, PunishmentTable } from "./punishment-history";
import { REASONS, REPORT_STATUSES, ReportTable } from "./report-table";
import { LiftButton, type Sanction, SanctionDialog } from "./sanction-dialogs";

const SANCTIONS = {
  ban: { icon: Ban, title: "Bans in force", action: "Ban a player", nobody: "Nobody is banned" },
  mute: { icon: MicOff, title: "Mutes in force", action: "Mute a player", nobody: "Nobody is muted" },
};

const ACTION_COLUMN = { header: "Action", hideHeader: true, align: "right" } as const;

function Sanctions({ kind }: { kind: Sanction }): ReactNode {
  const mayModerate = useCan("moderate");
  const [imposing, setImposing] = useState(false);
  const { icon, title, action, nobody } = SANCTIONS[kind];
  const { player, reason, by, began, ends } = PUNISHMENT_COLUMNS;
  const lift: Column<Punishment> = { ...ACTION_COLUMN, cell: (row) => <LiftButton kind={kind} player={row.player} /> };
  return (
    <>
      <PunishmentTable
        label={title}
        title={title}
        filters={{ kind, active: true }}
        columns={[player, reason, by, began, ends, ...(mayModerate ? [lift] : [])]}
        actions={
          mayModerate && (
            <Button size="sm" icon={icon} onClick={() => setImposing(true)}>
              {action}
            </Button>
          )
        }
        empty={<EmptyState icon={icon} title={nobody} />}
      />
      {imposing && <SanctionDialog kind={kind} onClose={() => setImposing(false)} />}
    </>
  );
}

function Reports(): ReactNode {
  const [{ status, reason }, setFilters] = useUrlFilters({ status: "open", reason: "" });
  return (
    <ReportTable
      filters={{ status: knownKey(REPORT_STATUSES, status), reason: knownKey(REASONS, reason) }}
      emptyTitle={status === "open" && !reason ? "No report is waiting" : "No report fits"}
      toolbar={
        <>
          <FilterSelect
            label="Status"
            all="Any status"
            options={optionsOf(REPORT_STATUSES)}
            value={status}
            onChange={(status) => setFilters({ status })}
          />
          <FilterSelect
            label="Reason"
            all="Any reason"
            options={optionsOf(REASONS)}
            value={reason}
            onChange={(reason) => setFilters({ reason })}
          />
        </>
      }
    />
  );
}

function Disputes(): ReactNode {
  const [open, setOpen] = useState<Match>();
  const resolve: Column<Match> = {
    ...ACTION_COLUMN,
    cell: (match) => (
      <Button size="sm" onClick={() => setOpen(match)}>
        Resolve
      </Button>
    ),
  };
  return (
    <>
      <MatchTable
        filters={{ status: "disputed" }}
        lastColumn={useCan("moderate") ? resolve : undefined}
        empty={
          <EmptyState icon={Scale} title="No result is disputed">
            A match comes here when its teams report different results.
          </EmptyState>
        }
      />
      {open && <ResultDialog match={open} onClose={() => setOpen(undefined)} />}
    </>
  );
}

function counted(label: string, count = 0): ReactNode {
  return (
    <>
      {label} {count > 0 && <Badge tone="warning">{count < LIMITS.pageSize ? count : `${count}+`}</Badge>}
    </>
  );
}

export function ModerationPage(): ReactNode {
  const [{ tab }, setTab] = useUrlFilters({ tab: "cooldowns" });
  const { data: inbox } = useQuery(useTRPC().moderation.inbox.queryOptions(undefined, LIVE));
  return (
    <>
      <PageHeader title="Moderation" description="What is done here reaches the player at once, and is audited." />
      <Tabs
        label="Moderation"
        value={tab}
        onChange={(tab) => setTab({ tab })}
        tabs={[
          { id: "cooldowns", label: "Cooldowns", content: <Cooldowns /> },
          { id: "reports", label: counted("Reports", inbox?.reports), content: <Reports /> },
          { id: "disputes", label: counted("Disputes", inbox?.disputes), content: <Disputes /> },
          { id: "bans", label: "Bans", content: <Sanctions kind="ban" /> },
          { id: "mutes", label: "Mutes", content: <Sanctions kind="mute" /> },
          { id: "history", label: "History", content: <PunishmentHistory /> },
        ]}
      />
    </>
  );
}
