"use client";

import { createContext, memo, type ReactNode, use } from "react";
import { CartesianGrid, ResponsiveContainer, Scatter, ScatterChart, XAxis, YAxis } from "recharts";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Table } from "@/components/ui/data-table";
import { formatDuration, formatNumber, formatPercent, NONE } from "@/components/ui/format";
import { formatSwept, type SweptValue } from "./sweep";
import type { PreviewResult } from "./use-preview";

type Sweep = NonNullable<PreviewResult["sweep"]>;

interface Picking {
  /** The limit's value in the draft. */
  current: unknown;
  onPick: (value: SweptValue) => void;
  /** Where a slider picks too, points take no focus, and only off and the picked one are labelled. */
  besideSlider?: boolean;
}

interface Place {
  limit: SweptValue;
  gap: number;
  wait: number;
}

const MUTED = { fill: "var(--color-muted)", fontSize: 11 };
const AXIS = { type: "number", tick: MUTED, tickLine: false, stroke: "var(--color-line)" } as const;

/** Recharts makes its points anew whenever it renders, which loses the focus. So a pick reaches them past the chart. */
const PickingContext = createContext<Picking | null>(null);

const Chart = memo(function Chart({ points }: Pick<Sweep, "points">): ReactNode {
  const places = points
    .filter(({ matchedShare }) => matchedShare > 0)
    .map(({ value, ratingGap, waitSeconds }): Place => ({ limit: value, gap: ratingGap.mean, wait: waitSeconds.mean }));
  return (
    <ResponsiveContainer height={260}>
      <ScatterChart accessibilityLayer={false} margin={{ top: 20, right: 20, bottom: 0, left: 0 }}>
        <CartesianGrid stroke="var(--color-line)" />
        <XAxis
          {...AXIS}
          dataKey="gap"
          height={40}
          domain={["auto", "auto"]}
          padding={{ left: 16 }}
          label={{ ...MUTED, value: "Mean rating gap, points", position: "insideBottom" }}
        />
        <YAxis {...AXIS} dataKey="wait" width={44} />
        <Scatter
          data={places}
          isAnimationActive={false}
          line={{ stroke: "var(--color-chart-1)", strokeWidth: 1.75 }}
          shape={<Point />}
        />
      </ScatterChart>
    </ResponsiveContainer>
  );
});

/** Mean wait against mean gap, with a point to pick for each value. */
export function SweepCurve({
  label,
  points,
  ...picking
}: { label: string } & Pick<Sweep, "points"> & Picking): ReactNode {
  return (
    <figure aria-label={label} className="min-w-0">
      <figcaption className="mb-1 text-xs text-muted">Mean wait, s</figcaption>
      <PickingContext value={picking}>
        <Chart points={points} />
      </PickingContext>
    </figure>
  );
}

export function SweepPlot({ sweep: { rule, field, points }, ...picking }: { sweep: Sweep } & Picking): ReactNode {
  return (
    <div className="grid grid-cols-1 items-start gap-x-4 xl:grid-cols-2">
      <div className="min-w-0 px-4 pb-3">
        <SweepCurve label={`Wait against rating gap for each ${rule}.${field}`} points={points} {...picking} />
      </div>
      <Table
        label="Sweep"
        rows={points}
        rowKey={({ value }) => String(value)}
        columns={[
          { header: "Value", cell: ({ value }) => <span className="font-medium">{formatSwept(value)}</span> },
          { header: "Matched", align: "right", cell: ({ matchedShare }) => formatPercent(matchedShare, 1) },
          {
            header: "Wait",
            align: "right",
            cell: (point) => (point.matchedShare > 0 ? formatDuration(point.waitSeconds.mean) : NONE),
          },
          {
            header: "Gap",
            align: "right",
            cell: (point) => (point.matchedShare > 0 ? formatNumber(point.ratingGap.mean, 1) : NONE),
          },
          {
            header: "Draft",
            hideHeader: true,
            align: "right",
            cell: ({ value }) =>
              value === picking.current ? (
                <Badge tone="accent">In draft</Badge>
              ) : (
                <Button size="sm" aria-label={`Use ${formatSwept(value)}`} onClick={() => picking.onPick(value)}>
                  Use
                </Button>
              ),
          },
        ]}
      />
    </div>
  );
}

/** Recharts adds the place and its coordinates. */
function Point({ cx = 0, cy = 0, payload }: { cx?: number; cy?: number; payload?: Place }): ReactNode {
  const picking = use(PickingContext);
  if (!payload || !picking) return null;
  const { current, onPick, besideSlider } = picking;
  const { limit, gap, wait } = payload;
  const picked = limit === current;
  const words = `${formatSwept(limit)}: wait ${formatDuration(wait)}, gap ${formatNumber(gap, 1)}`;
  return (
    <g
      role="button"
      tabIndex={besideSlider ? -1 : 0}
      aria-label={words}
      aria-pressed={picked}
      className="group cursor-pointer outline-none"
      onClick={() => onPick(limit)}
      onKeyDown={(event) => {
        if (event.key !== "Enter" && event.key !== " ") return;
        event.preventDefault();
        onPick(limit);
      }}
    >
      <title>{words}</title>
      <circle
        cx={cx}
        cy={cy}
        r={11}
        fill="transparent"
        strokeWidth={2}
        className="group-hover:stroke-line-strong group-focus-visible:stroke-accent"
      />
      <circle
        cx={cx}
        cy={cy}
        r={picked ? 6.5 : 4.5}
        strokeWidth={2}
        stroke="var(--color-chart-1)"
        fill={picked ? "var(--color-chart-1)" : "var(--color-surface)"}
      />
      <text
        x={cx}
        y={cy - 12}
        textAnchor="middle"
        fontSize={11}
        fontWeight={picked ? 700 : 400}
        fill="var(--color-ink)"
      >
        {(picked || limit === false || !besideSlider) && formatSwept(limit)}
      </text>
    </g>
  );
}
