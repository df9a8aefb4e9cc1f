"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { ArrowDown, ArrowUp, ChartLine, Pencil, Plus, Trash } from "lucide-react";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { ConfirmDialog } from "@/components/ui/dialog";
import { FilterSelect, useUrlFilters } from "@/components/ui/filters";
import { Menu, MenuItem, MenuSeparator } from "@/components/ui/menu";
import { EmptyState, Loaded } from "@/components/ui/states";
import { toast, toastError } from "@/components/ui/toast";
import { useQueues } from "../queues/use-queues";
import { useCan } from "../shell/signed-in";
import { useTRPC } from "../shell/trpc";
import { type Chart, ChartDialog, type Dashboard, NameDialog } from "./dashboard-dialogs";
import { MetricChart } from "./metric-chart";
import { AGGREGATE_NAMES, isSplitByQueue, type Metric, titleOf } from "./metrics/metric-words";
import { RangeSelect, useRange } from "./range";

/** The list reads every metric's value, which the charts do not need. */
const RARELY = { refetchInterval: 30_000 };

type Open = { dialog: "rename" | "delete" | "add" } | { dialog: "edit" | "remove"; index: number; chart: Chart };

export function DashboardView({ dashboard }: { dashboard: Dashboard }): ReactNode {
  const trpc = useTRPC();
  const canOperate = useCan("operate");
  const [{ split }, setFilters] = useUrlFilters({ split: "" });
  const queues = useQueues().options;
  const metrics = useQuery(trpc.metrics.list.queryOptions(undefined, RARELY));
  const save = useMutation(trpc.dashboards.save.mutationOptions());
  const remove = useMutation(
    trpc.dashboards.delete.mutationOptions({ onSuccess: () => toast(`Deleted ${dashboard.name}`) }),
  );
  const [open, setOpen] = useState<Open>();
  const close = (): void => setOpen(undefined);

  const { charts } = dashboard;
  const saveCharts = (changed: Chart[]): Promise<unknown> => save.mutateAsync({ ...dashboard, charts: changed });
  const move = (from: number, to: number): void =>
    void saveCharts(charts.with(from, charts[to]!).with(to, charts[from]!)).catch(toastError);
  const menuOf = (chart: Chart, index: number, title: string): ReactNode => (
    <Menu label={`Actions for ${title}`}>
      <MenuItem icon={Pencil} onSelect={() => setOpen({ dialog: "edit", index, chart })}>
        Edit
      </MenuItem>
      <MenuItem icon={ArrowUp} disabled={index === 0} onSelect={() => move(index, index - 1)}>
        Move earlier
      </MenuItem>
      <MenuItem icon={ArrowDown} disabled={index === charts.length - 1} onSelect={() => move(index, index + 1)}>
        Move later
      </MenuItem>
      <MenuSeparator />
      <MenuItem danger icon={Trash} onSelect={() => setOpen({ dialog: "remove", index, chart })}>
        Remove
      </MenuItem>
    </Menu>
  );
  const known = metrics.data?.items ?? [];
  const metricOf = (chart: Chart): Metric | undefined => known.find(({ id }) => id === chart.metric);
  const nameOf = (chart: Chart): string => chart.title ?? metricOf(chart)?.name ?? chart.metric;

  return (
    <>
      <div className="flex flex-wrap items-center gap-2">
        <RangeSelect />
        <FilterSelect
          label="Queue"
          all="All queues"
          options={queues}
          value={split}
          onChange={(chosen) => setFilters({ split: chosen })}
        />
        {canOperate && (
          <div className="ml-auto flex gap-2">
            <Button
              icon={Plus}
              disabled={charts.length >= LIMITS.chartsPerDashboard}
              onClick={() => setOpen({ dialog: "add" })}
            >
              Add chart
            </Button>
            <Menu label="Dashboard actions">
              <MenuItem icon={Pencil} onSelect={() => setOpen({ dialog: "rename" })}>
                Rename dashboard
              </MenuItem>
              <MenuItem danger icon={Trash} onSelect={() => setOpen({ dialog: "delete" })}>
                Delete dashboard
              </MenuItem>
            </Menu>
          </div>
        )}
      </div>
      {charts.length === 0 && (
        <Card>
          <EmptyState icon={ChartLine} title="No charts yet">
            Each chart draws one metric over time.
          </EmptyState>
        </Card>
      )}
      <Loaded query={metrics}>
        {() => (
          <div className="grid grid-cols-1 gap-4 lg:grid-cols-2">
            {charts.map((chart, index) => {
              const metric = metricOf(chart);
              const twinsBefore = charts.slice(0, index).filter((other) => other.metric === chart.metric).length;
              return (
                metric && (
                  <ChartCard
                    key={`${chart.metric} ${twinsBefore}`}
                    chart={chart}
                    metric={metric}
                    queue={split}
                    actions={canOperate && menuOf(chart, index, nameOf(chart))}
                  />
                )
              );
            })}
          </div>
        )}
      </Loaded>
      {open?.dialog === "add" && (
        <ChartDialog metrics={known} onSave={(chart) => saveCharts([...charts, chart])} onClose={close} />
      )}
      {open?.dialog === "edit" && (
        <ChartDialog
          current={open.chart}
          metrics={known}
          onSave={(chart) => saveCharts(charts.with(open.index, chart))}
          onClose={close}
        />
      )}
      {open?.dialog === "remove" && (
        <ConfirmDialog
          action="Remove chart"
          target={nameOf(open.chart)}
          description="Its metric stays."
          onConfirm={() => saveCharts(charts.toSpliced(open.index, 1))}
          onClose={close}
        />
      )}
      {open?.dialog === "rename" && (
        <NameDialog
          current={dashboard.name}
          onSave={(name) => save.mutateAsync({ ...dashboard, name })}
          onClose={close}
        />
      )}
      {open?.dialog === "delete" && (
        <ConfirmDialog
          action="Delete dashboard"
          target={dashboard.name}
          description="It goes for everybody. The metrics behind its charts stay."
          onConfirm={() => remove.mutateAsync({ id: dashboard.id })}
          onClose={close}
        />
      )}
    </>
  );
}

function ChartCard({
  chart,
  metric,
  queue,
  actions,
}: {
  chart: Chart;
  metric: Metric;
  queue: string;
  actions: ReactNode;
}): ReactNode {
  const split = queue !== "" && isSplitByQueue(metric) ? queue : undefined;
  const what = `${AGGREGATE_NAMES[metric.aggregate]} of ${metric.field ? `${metric.field} in ` : ""}${metric.event}`;
  const scope = metric.queue
    ? `, for ${metric.queue} only`
    : queue !== "" && !split
      ? ", for all queues: it is not split by queue"
      : "";
  return (
    <Card title={chart.title ?? titleOf(metric)} description={what + scope} actions={actions}>
      <MetricChart metric={metric} kind={chart.kind} rangeSeconds={useRange()} split={split} />
    </Card>
  );
}
