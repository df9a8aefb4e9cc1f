"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Ban, Flag, MessagesSquare, MicOff, Swords } from "lucide-react";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { PlayerLink } from "@/components/admin/players/player-labels";
import { adminPath } from "@/components/admin/shell/links";
import { useCan } from "@/components/admin/shell/signed-in";
import { type Inputs, LIVE_LIST, type Outputs, useTRPC } from "@/components/admin/shell/trpc";
import { Badge } from "@/components/ui/badge";
import { Button, ButtonLink } from "@/components/ui/button";
import { Facts } from "@/components/ui/card";
import { type Column, DataTable } from "@/components/ui/data-table";
import { Dialog } from "@/components/ui/dialog";
import { errorMessage } from "@/components/ui/errors";
import { Field } from "@/components/ui/field";
import { NONE } from "@/components/ui/format";
import { Textarea } from "@/components/ui/input";
import { Notice } from "@/components/ui/notice";
import { usePaging } from "@/components/ui/paging";
import { EmptyState } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import { toast } from "@/components/ui/toast";
import { type Sanction, SanctionDialog } from "./sanction-dialogs";

type Report = Outputs["reports"]["list"]["items"][number];

export const REASONS = { cheating: "Cheating", abuse: "Abuse", griefing: "Griefing", other: "Other" };
export const REPORT_STATUSES = { open: "Open", upheld: "Upheld", dismissed: "Dismissed" };

const TONES = { open: "warning", upheld: "success", dismissed: "neutral" } as const;

const COLUMNS: Column<Report>[] = [
  { header: "Reason", cell: ({ reason }) => REASONS[reason] },
  { header: "Player", cell: ({ player }) => <PlayerLink player={player} /> },
  { header: "Reported by", secondary: true, cell: ({ reporter }) => <PlayerLink player={reporter} /> },
  {
    header: "Details",
    secondary: true,
    cell: ({ details }) => <span className="block max-w-xs truncate text-muted">{details ?? NONE}</span>,
  },
  { header: "Sent", secondary: true, cell: ({ createdAt }) => <Time at={createdAt} /> },
  {
    header: "Status",
    cell: ({ status }) => (
      <Badge dot tone={TONES[status]}>
        {REPORT_STATUSES[status]}
      </Badge>
    ),
  },
];

function Verdict({ report, onClose }: { report: Report; onClose: () => void }): ReactNode {
  const [note, setNote] = useState("");
  const [sanction, setSanction] = useState<Sanction>();
  const onSuccess = ({ status }: Report): void => {
    toast(`Report ${status}`);
    onClose();
  };
  const resolve = useMutation(useTRPC().reports.resolve.mutationOptions({ onSuccess }));
  const button = (status: "upheld" | "dismissed") => ({
    disabled: resolve.isPending,
    onClick: () => resolve.mutate({ id: report.id, status, note }),
  });
  return (
    <>
      <Field label="Note" hint="Optional. Staff see it; players do not.">
        <Textarea
          rows={2}
          maxLength={LIMITS.noteLength}
          value={note}
          onChange={(event) => setNote(event.target.value)}
        />
      </Field>
      {resolve.error && <Notice tone="danger">{errorMessage(resolve.error)}</Notice>}
      <div className="flex flex-wrap gap-2">
        <Button icon={MicOff} onClick={() => setSanction("mute")}>
          Mute
        </Button>
        <Button icon={Ban} onClick={() => setSanction("ban")}>
          Ban
        </Button>
        <div className="ml-auto flex gap-2">
          <Button {...button("dismissed")}>Dismiss</Button>
          <Button variant="primary" {...button("upheld")}>
            Uphold
          </Button>
        </div>
      </div>
      {sanction && <SanctionDialog kind={sanction} player={report.player} onClose={() => setSanction(undefined)} />}
    </>
  );
}

function ReportDialog({ report, onClose }: { report: Report; onClose: () => void }): ReactNode {
  const { player, reporter, matchId, status } = report;
  const mayModerate = useCan("moderate");
  const facts: [string, ReactNode][] = [
    ["Player", <PlayerLink key="player" player={player} />],
    ["Reported by", <PlayerLink key="reporter" player={reporter} />],
    ["Sent", <Time key="sent" at={report.createdAt} exact />],
    ["Details", report.details],
  ];
  if (status !== "open") facts.push([`${REPORT_STATUSES[status]} by`, report.resolvedBy], ["Note", report.note]);
  return (
    <Dialog title={`Report: ${REASONS[report.reason].toLowerCase()}`} onClose={onClose}>
      <Facts items={facts} />
      {matchId && (
        <div className="flex flex-wrap gap-2">
          <ButtonLink size="sm" icon={Swords} href={adminPath("matches", matchId)}>
            Open the match
          </ButtonLink>
          <ButtonLink size="sm" icon={MessagesSquare} href={adminPath("channels", `match.${matchId}`)}>
            Read its chat
          </ButtonLink>
        </div>
      )}
      {status === "open" && mayModerate && <Verdict report={report} onClose={onClose} />}
    </Dialog>
  );
}

interface ReportTableProps {
  filters: Inputs["reports"]["list"];
  title?: string;
  toolbar?: ReactNode;
  emptyTitle: string;
}

export function ReportTable({ filters, title, toolbar, emptyTitle }: ReportTableProps): ReactNode {
  const paging = usePaging(filters);
  const query = useQuery(useTRPC().reports.list.queryOptions({ ...filters, cursor: paging.cursor }, LIVE_LIST));
  const [open, setOpen] = useState<Report>();
  return (
    <>
      <DataTable
        label={title ?? "Reports"}
        title={title}
        toolbar={toolbar}
        query={query}
        paging={paging}
        columns={COLUMNS}
        rowKey={({ id }) => id}
        onOpen={setOpen}
        empty={<EmptyState icon={Flag} title={emptyTitle} />}
      />
      {open && <ReportDialog report={open} onClose={() => setOpen(undefined)} />}
    </>
  );
}
