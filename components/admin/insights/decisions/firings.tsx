"use client";

import { useQuery } from "@tanstack/react-query";
import { History } from "lucide-react";
import type { ReactNode } from "react";
import { LIMITS } from "@/client/limits";
import { Badge } from "@/components/ui/badge";
import { ButtonLink } from "@/components/ui/button";
import { DataTable } from "@/components/ui/data-table";
import { formatNumber, NONE } from "@/components/ui/format";
import { usePaging } from "@/components/ui/paging";
import { EmptyState } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import { adminPath } from "../../shell/links";
import { LIVE_LIST, useTRPC } from "../../shell/trpc";
import { formatValue } from "../metrics/metric-words";
import type { Decision } from "./decision-form";

const OUTCOMES: Record<string, ReactNode> = {
  dry_run: <Badge tone="accent">Dry run</Badge>,
  failed: <Badge tone="danger">Failed</Badge>,
};

export function Firings({ decision: { id, rows }, unit }: { decision: Decision; unit: string | undefined }): ReactNode {
  const paging = usePaging(id);
  const query = useQuery(useTRPC().decisions.firings.queryOptions({ id, cursor: paging.cursor, limit: 20 }, LIVE_LIST));
  const queues = [...new Set(rows.flatMap(({ set }) => set?.queue ?? []))];
  return (
    <DataTable
      label="History"
      title="History"
      description={
        queues.length > 0 && "To undo an edit, switch the decision off, then restore an earlier version of the queue."
      }
      actions={queues.map((queue) => (
        <ButtonLink key={queue} size="sm" icon={History} href={`${adminPath("queues", queue)}?tab=history`}>
          Versions of {queue}
        </ButtonLink>
      ))}
      query={query}
      paging={paging}
      rowKey={(firing) => firing.id}
      columns={[
        { header: "When", cell: ({ at }) => <Time at={at} /> },
        {
          header: "Action",
          cell: ({ outcome, summary }) => (
            <span className="wrap-anywhere">
              {OUTCOMES[outcome]} {summary}
            </span>
          ),
        },
        { header: "Row", align: "right", secondary: true, cell: ({ row }) => (row === null ? NONE : row + 1) },
        { header: "Samples", align: "right", secondary: true, cell: ({ samples }) => formatNumber(samples) },
        { header: "Metric", align: "right", cell: ({ value }) => formatValue(value, unit) },
      ]}
      empty={
        <EmptyState icon={History} title="It has not fired yet">
          Each action is listed here for {LIMITS.firingRetentionDays} days.
        </EmptyState>
      }
    />
  );
}
