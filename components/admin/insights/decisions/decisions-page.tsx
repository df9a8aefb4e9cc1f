"use client";

import { useQuery } from "@tanstack/react-query";
import { Plus, TriangleAlert, Workflow } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button } from "@/components/ui/button";
import { type Column, DataTable } from "@/components/ui/data-table";
import { useUrlFilters } from "@/components/ui/filters";
import { EmptyState, type Loadable, Loaded } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import { adminPath } from "../../shell/links";
import { PageHeader } from "../../shell/page-header";
import { useCan } from "../../shell/signed-in";
import { LIVE, useTRPC } from "../../shell/trpc";
import { type Metric, titleOf } from "../metrics/metric-words";
import type { Decision } from "./decision-form";
import { DecisionStatus, DecisionSwitch, describeEvaluation } from "./decision-status";
import { NewDecision, TemplateDialog } from "./new-decision";

export function DecisionsPage(): ReactNode {
  const [{ new: template, queue }] = useUrlFilters({ new: "", queue: "" });
  const query = useQuery(useTRPC().decisions.list.queryOptions(undefined, LIVE));
  if (!useCan("operate") || template === "") return <DecisionList query={query} />;
  return (
    <Loaded query={query}>
      {({ items }) => <NewDecision template={template} queue={queue} takenIds={items.map(({ id }) => id)} />}
    </Loaded>
  );
}

function DecisionList({ query }: { query: Loadable<{ items: Decision[] }> }): ReactNode {
  const canOperate = useCan("operate");
  const metrics = useQuery(useTRPC().metrics.list.queryOptions()).data?.items;
  const [choosing, setChoosing] = useState(false);
  const metricOf = (decision: Decision): Metric | undefined => metrics?.find(({ id }) => id === decision.metric);

  const columns: Column<Decision>[] = [
    { header: "Decision", cell: titleOf },
    { header: "Metric", secondary: true, cell: (decision) => metricOf(decision)?.name ?? decision.metric },
    {
      header: "Last evaluation",
      secondary: true,
      cell: (decision) => <LastEvaluation decision={decision} unit={metricOf(decision)?.unit} />,
    },
    {
      header: "Status",
      align: "right",
      cell: (decision) => (
        <div className="flex items-center justify-end gap-3">
          {decision.warnings.length > 0 && (
            <TriangleAlert role="img" aria-label="Has warnings" className="size-4 text-warning md:hidden" />
          )}
          <DecisionStatus decision={decision} />
          <DecisionSwitch hideLabel decision={decision} />
        </div>
      ),
    },
  ];
  return (
    <>
      <PageHeader
        title="Decisions"
        description="A decision watches a metric and makes routine edits for you. Each edit is an ordinary version of the queue, which you can roll back."
        actions={
          canOperate && (
            <Button variant="primary" icon={Plus} onClick={() => setChoosing(true)}>
              New decision
            </Button>
          )
        }
      />
      <DataTable
        label="Decisions"
        query={query}
        columns={columns}
        rowKey={({ id }) => id}
        rowHref={({ id }) => adminPath("decisions", id)}
        empty={
          <EmptyState
            icon={Workflow}
            title="No decisions"
            action={canOperate && <Button onClick={() => setChoosing(true)}>Start from a template</Button>}
          >
            One could tighten the skill limit while matches are uneven, or widen it as waits grow.
          </EmptyState>
        }
      />
      {choosing && <TemplateDialog onClose={() => setChoosing(false)} />}
    </>
  );
}

function LastEvaluation({ decision, unit }: { decision: Decision; unit: string | undefined }): ReactNode {
  return (
    <div className="space-y-0.5 py-1 wrap-anywhere">
      <p>
        {describeEvaluation(decision, unit)}{" "}
        <span className="text-muted">{decision.lastEvaluation && <Time at={decision.lastEvaluation.at} />}</span>
      </p>
      {decision.warnings.map(({ message }) => (
        <p key={message} className="flex gap-1.5 text-xs text-warning">
          <TriangleAlert aria-hidden className="mt-px size-3.5 shrink-0" />
          {message}
        </p>
      ))}
    </div>
  );
}
