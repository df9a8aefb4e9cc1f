"use client";

import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { LIVE, type Outputs, useTRPC } from "@/components/admin/shell/trpc";
import { Badge } from "@/components/ui/badge";
import { Card, Facts } from "@/components/ui/card";
import { type Column, Table } from "@/components/ui/data-table";
import { formatNumber } from "@/components/ui/format";
import { JsonView } from "@/components/ui/json-field";
import { Notice } from "@/components/ui/notice";
import { Time } from "@/components/ui/time";
import type { Match } from "../history/match-table";

type Progress = Outputs["sessions"]["ofMatch"]["items"][number];
type Call = Progress["calls"][number] & { key: string };

const STEPS = {
  create: "Being created",
  start: "Being started",
  run: "Running",
  destroy: "Being destroyed",
  closed: "Closed",
};

const CALL_COLUMNS: Column<Call>[] = [
  { header: "Call", cell: ({ action }) => action },
  {
    header: "Reply",
    cell: ({ ok, status, detail }) => (
      <span className="wrap-anywhere">
        <Badge tone={ok ? "success" : "danger"}>{status ?? "None"}</Badge> {detail}
      </span>
    ),
  },
  { header: "Took", secondary: true, align: "right", cell: ({ durationMs }) => `${formatNumber(durationMs)} ms` },
  { header: "When", align: "right", cell: ({ at }) => <Time at={at} /> },
];

function Allocation({ progress: { provider, step, problem, nextCallAt, calls } }: { progress: Progress }): ReactNode {
  const rows = calls.map((call, index) => ({ ...call, key: String(index) }));
  return (
    <>
      <Facts
        items={[
          ["Allocator", `${provider}: ${STEPS[step].toLowerCase()}`],
          ["Next call", <Time key="next" at={nextCallAt} />],
        ]}
      />
      {problem && <Notice tone="warning">{problem}</Notice>}
      {rows.length > 0 && (
        <div className="overflow-clip rounded-md border">
          <Table label="Calls to the allocator" rows={rows} columns={CALL_COLUMNS} rowKey={({ key }) => key} />
        </div>
      )}
    </>
  );
}

export function SessionCard({ match: { id, session, confirmedAt } }: { match: Match }): ReactNode {
  const allocations = useQuery(useTRPC().sessions.ofMatch.queryOptions({ id }, LIVE)).data?.items ?? [];
  return (
    <Card title="Session">
      <div className="space-y-3">
        {session ? (
          <Facts
            items={[
              ["Provider", session.provider],
              [
                "Id",
                <span key="id" className="font-mono text-xs">
                  {session.id}
                </span>,
              ],
            ]}
          />
        ) : (
          <p className="text-muted">
            {confirmedAt ? "None is allocated." : "A match gets one when everybody has accepted."}
          </p>
        )}
        {session?.connection != null && <JsonView value={session.connection} />}
        {allocations.map((progress, index) => (
          <Allocation key={index} progress={progress} />
        ))}
      </div>
    </Card>
  );
}
