"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Gauge, Pencil, Plus, Trash } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Badge } from "@/components/ui/badge";
import { Button, IconButton } from "@/components/ui/button";
import { type Column, DataTable } from "@/components/ui/data-table";
import { ConfirmDialog, Dialog } from "@/components/ui/dialog";
import { useUrlFilters } from "@/components/ui/filters";
import { formatNumber } from "@/components/ui/format";
import { EmptyState } from "@/components/ui/states";
import { Tabs } from "@/components/ui/tabs";
import { toast } from "@/components/ui/toast";
import { PageHeader } from "../../shell/page-header";
import { useCan } from "../../shell/signed-in";
import { LIVE, useTRPC } from "../../shell/trpc";
import { MetricChart } from "../metric-chart";
import { RangeSelect, useRange } from "../range";
import { EventTypes } from "./event-types";
import { Mappings } from "./mappings";
import { MetricDialog } from "./metric-dialog";
import { describeMetric, formatValue, type Metric, type MetricDefinition, titleOf } from "./metric-words";

const COLUMNS: Column<Metric>[] = [
  { header: "Metric", cell: titleOf },
  { header: "Id", secondary: true, cell: ({ id }) => <code className="text-xs">{id}</code> },
  {
    header: "Measures",
    secondary: true,
    cell: (metric) => (
      <span className="wrap-anywhere text-muted">
        {describeMetric(metric)} {metric.includePlayerEvents && <Badge tone="warning">Players count</Badge>}
      </span>
    ),
  },
  { header: "Samples", align: "right", secondary: true, cell: ({ samples }) => formatNumber(samples) },
  {
    header: "Now",
    align: "right",
    cell: ({ backfilling, value, unit }) =>
      backfilling ? <Badge>Catching up</Badge> : <span className="font-medium">{formatValue(value, unit)}</span>,
  },
];

export function MetricsPage(): ReactNode {
  const trpc = useTRPC();
  const canOperate = useCan("operate");
  const [{ tab }, setFilters] = useUrlFilters({ tab: "metrics" });
  const query = useQuery(trpc.metrics.list.queryOptions(undefined, LIVE));
  const remove = useMutation(trpc.metrics.delete.mutationOptions({ onSuccess: ({ id }) => toast(`Deleted ${id}`) }));
  const [editing, setEditing] = useState<Partial<MetricDefinition>>();
  const [viewing, setViewing] = useState<Metric>();
  const [deleting, setDeleting] = useState<Metric>();

  const actions: Column<Metric> = {
    header: "Actions",
    hideHeader: true,
    align: "right",
    cell: (metric) => (
      <>
        <IconButton icon={Pencil} label={`Edit ${titleOf(metric)}`} onClick={() => setEditing(metric)} />
        <IconButton icon={Trash} label={`Delete ${titleOf(metric)}`} onClick={() => setDeleting(metric)} />
      </>
    ),
  };
  const list = (
    <DataTable
      label="Metrics"
      query={query}
      columns={canOperate ? [...COLUMNS, actions] : COLUMNS}
      rowKey={({ id }) => id}
      onOpen={setViewing}
      empty={
        <EmptyState icon={Gauge} title="No metrics">
          Charts and decisions each read one.
        </EmptyState>
      }
    />
  );
  return (
    <>
      <PageHeader
        title="Metrics"
        description="A metric turns events into a number, for a chart to draw or a decision to act on."
        actions={
          canOperate && (
            <Button variant="primary" icon={Plus} onClick={() => setEditing({})}>
              New metric
            </Button>
          )
        }
      />
      <Tabs
        label="Metrics and events"
        value={tab}
        onChange={(chosen) => setFilters({ tab: chosen })}
        tabs={[
          { id: "metrics", label: "Metrics", content: list },
          { id: "events", label: "Events", content: <EventTypes onMeasure={(event) => setEditing({ event })} /> },
          { id: "mappings", label: "Channel mappings", content: <Mappings /> },
        ]}
      />
      {editing && (
        <MetricDialog
          metric={editing}
          takenIds={query.data?.items.map(({ id }) => id) ?? []}
          onClose={() => setEditing(undefined)}
        />
      )}
      {viewing && <ChartDialog metric={viewing} onClose={() => setViewing(undefined)} />}
      {deleting && (
        <ConfirmDialog
          action="Delete metric"
          target={titleOf(deleting)}
          description="Its history goes with it. The events stay."
          onConfirm={() => remove.mutateAsync({ id: deleting.id })}
          onClose={() => setDeleting(undefined)}
        />
      )}
    </>
  );
}

function ChartDialog({ metric, onClose }: { metric: Metric; onClose: () => void }): ReactNode {
  const rangeSeconds = useRange();
  return (
    <Dialog wide title={titleOf(metric)} description={describeMetric(metric)} onClose={onClose}>
      <RangeSelect />
      <MetricChart metric={metric} rangeSeconds={rangeSeconds} />
    </Dialog>
  );
}
