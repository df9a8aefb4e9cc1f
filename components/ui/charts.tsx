"use client";

import type { ReactNode } from "react";
import * as Recharts from "recharts";
import { formatDateTime, formatNumber } from "./format";

export interface Series {
  /** The field of each point that holds the value. */
  key: string;
  label: string;
  /** Any CSS colour; by default the next of `--color-chart-N`. */
  color?: string;
}

interface ChartProps {
  /** What the chart shows, for screen readers. */
  label: string;
  data: readonly object[];
  series: Series[];
  /** Of the values, such as "s" or "matches". */
  unit?: string;
  height?: number;
}

const AXIS = { tick: { fill: "var(--color-muted)", fontSize: 11 }, tickLine: false, stroke: "var(--color-line)" };
const MARGIN = { top: 8, right: 12, bottom: 0, left: 0 };

function colorOf(series: Series, index: number): string {
  return series.color ?? `var(--color-chart-${(index % 6) + 1})`;
}

function compact(value: number): string {
  return value.toLocaleString("en", {
    notation: Math.abs(value) >= 10_000 ? "compact" : "standard",
    maximumFractionDigits: 2,
  });
}

function Frame({ label, series, unit, height = 200, children }: ChartProps & { children: ReactNode }): ReactNode {
  return (
    <figure aria-label={label} className="min-w-0">
      <figcaption className="mb-1 flex flex-wrap items-center gap-x-4 text-xs text-muted">
        <span className="mr-auto">{unit}</span>
        {series.length > 1 &&
          series.map((one, index) => (
            <span key={one.key} className="flex items-center gap-1.5">
              <span aria-hidden className="size-2 rounded-xs" style={{ background: colorOf(one, index) }} />
              {one.label}
            </span>
          ))}
      </figcaption>
      <Recharts.ResponsiveContainer height={height}>{children}</Recharts.ResponsiveContainer>
    </figure>
  );
}

/** The grid, the value axis and the tooltip, which all charts share. */
function Scales({ data, series, unit, heading }: ChartProps & { heading: (x: unknown) => ReactNode }): ReactNode {
  const whole = data.every((point) =>
    series.every(({ key }) => Number.isInteger((point as Record<string, unknown>)[key] ?? 0)),
  );
  return (
    <>
      <Recharts.CartesianGrid vertical={false} stroke="var(--color-line)" />
      <Recharts.YAxis {...AXIS} axisLine={false} width={44} allowDecimals={!whole} tickFormatter={compact} />
      <Recharts.Tooltip
        isAnimationActive={false}
        cursor={{ stroke: "var(--color-line-strong)", fill: "var(--color-subtle)" }}
        contentStyle={{
          background: "var(--color-surface)",
          border: "1px solid var(--color-line)",
          borderRadius: 8,
          fontSize: 12,
          padding: "6px 10px",
        }}
        itemStyle={{ color: "var(--color-ink)", padding: 0 }}
        labelStyle={{ color: "var(--color-muted)" }}
        labelFormatter={heading}
        formatter={(value) => `${formatNumber(Number(value), 2)} ${unit ?? ""}`}
      />
    </>
  );
}

export interface LineChartProps extends ChartProps {
  /** The field of each point that holds its number on the horizontal axis. */
  x: string;
  formatX?: (x: number) => string;
  /** For the tooltip, where there is more room. */
  describeX?: (x: number) => string;
  ticks?: number[];
  /** Holds each value until the next point. */
  stepped?: boolean;
  /** Upright lines, such as where a rule changed. The label is drawn, so keep it to a word. */
  markers?: { at: number; label: string }[];
}

/** A null value leaves a gap. */
export function LineChart(props: LineChartProps): ReactNode {
  const { label, data, series, x, formatX = compact, describeX = formatX, ticks, stepped, markers = [] } = props;
  return (
    <Frame {...props}>
      <Recharts.LineChart data={data} margin={markers.length > 0 ? { ...MARGIN, top: 18 } : MARGIN} aria-label={label}>
        <Scales {...props} heading={(at) => describeX(Number(at))} />
        <Recharts.XAxis
          {...AXIS}
          dataKey={x}
          type="number"
          domain={["dataMin", "dataMax"]}
          ticks={ticks}
          tickFormatter={(at: number) => formatX(at)}
          minTickGap={ticks ? 8 : 28}
          height={22}
        />
        {markers.map((marker, index) => (
          <Recharts.ReferenceLine
            key={index}
            x={marker.at}
            stroke="var(--color-muted)"
            strokeDasharray="3 3"
            label={{ value: marker.label, position: "top", fill: "var(--color-muted)", fontSize: 11 }}
          />
        ))}
        {series.map((one, index) => (
          <Recharts.Line
            key={one.key}
            dataKey={one.key}
            name={one.label}
            type={stepped ? "stepAfter" : "linear"}
            stroke={colorOf(one, index)}
            strokeWidth={1.75}
            isAnimationActive={false}
            dot={(dot) => loneDot(dot, data, one.key, colorOf(one, index))}
          />
        ))}
      </Recharts.LineChart>
    </Frame>
  );
}

/** A value between two gaps has no line to show it. */
function loneDot(
  { cx, cy, index }: { cx?: number; cy?: number; index: number },
  data: readonly object[],
  key: string,
  fill: string,
): ReactNode {
  const has = (at: number): boolean => (data[at] as Record<string, unknown> | undefined)?.[key] != null;
  return has(index) && !has(index - 1) && !has(index + 1) ? (
    <circle key={index} cx={cx} cy={cy} r={2.5} fill={fill} />
  ) : null;
}

const MINUTE_MS = 60_000;
const DAY_MS = 1440 * MINUTE_MS;
const TICK_STEPS_MS = [1, 2, 5, 10, 15, 30, 60, 180, 360, 720, 1440, 2880, 10_080, 43_200].map(
  (minutes) => minutes * MINUTE_MS,
);

/** Up to seven round local times. */
function roundTimes(fromMs: number, toMs: number): number[] | undefined {
  const stepMs = TICK_STEPS_MS.find((step) => (toMs - fromMs) / step <= 7);
  if (!stepMs || toMs - fromMs < 2 * MINUTE_MS) return undefined;
  const zoneMs = new Date(fromMs).getTimezoneOffset() * MINUTE_MS;
  const firstMs = Math.ceil((fromMs - zoneMs) / stepMs) * stepMs + zoneMs;
  return Array.from({ length: Math.floor((toMs - firstMs) / stepMs) + 1 }, (_, index) => firstMs + index * stepMs);
}

interface TimeSeriesProps extends ChartProps {
  /** Oldest first. `at` is an ISO time or milliseconds. */
  data: readonly { at: string | number }[];
  markers?: { at: string | number; label: string }[];
  stepped?: boolean;
}

export function TimeSeriesChart({ data, markers = [], ...rest }: TimeSeriesProps): ReactNode {
  const inMs = <Point extends { at: string | number }>(point: Point): Point & { at: number } => ({
    ...point,
    at: new Date(point.at).getTime(),
  });
  const points = data.map(inMs);
  const [fromMs, toMs] = [points[0]?.at ?? 0, points.at(-1)?.at ?? 0];
  const style: Intl.DateTimeFormatOptions =
    toMs - fromMs > 3.5 * DAY_MS
      ? { day: "numeric", month: "short" }
      : { timeStyle: toMs - fromMs < 2 * MINUTE_MS ? "medium" : "short" };
  return (
    <LineChart
      {...rest}
      data={points}
      markers={markers.map(inMs)}
      x="at"
      ticks={roundTimes(fromMs, toMs)}
      formatX={(at) => new Date(at).toLocaleString("en-GB", style)}
      describeX={formatDateTime}
    />
  );
}

/** `x` is the field of each point that names its bar. */
export function BarChart(props: ChartProps & { x: string; stacked?: boolean }): ReactNode {
  const { label, data, series, x, stacked } = props;
  return (
    <Frame {...props}>
      <Recharts.BarChart data={data} margin={MARGIN} barCategoryGap="12%" barGap={2} aria-label={label}>
        <Scales {...props} heading={String} />
        <Recharts.XAxis {...AXIS} dataKey={x} minTickGap={16} height={22} />
        {series.map((one, index) => (
          <Recharts.Bar
            key={one.key}
            dataKey={one.key}
            name={one.label}
            stackId={stacked ? "all" : undefined}
            fill={colorOf(one, index)}
            maxBarSize={48}
            radius={stacked ? 0 : [2, 2, 0, 0]}
            isAnimationActive={false}
          />
        ))}
      </Recharts.BarChart>
    </Frame>
  );
}
