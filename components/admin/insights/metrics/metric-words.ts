import { formatDuration, formatNumber, formatPercent, NONE } from "@/components/ui/format";
import type { Outputs } from "../../shell/trpc";

export type Metric = Outputs["metrics"]["get"];
/** A metric, saved or not. */
export type MetricDefinition = Omit<Metric, "backfilling" | "lastFailure" | "value" | "samples">;

export const AGGREGATE_NAMES: Record<Metric["aggregate"], string> = {
  count: "Count",
  sum: "Sum",
  avg: "Average",
  min: "Minimum",
  max: "Maximum",
  p50: "Median",
  p95: "95th percentile",
};

export const OPERATORS = [
  { value: ">", label: "is above" },
  { value: ">=", label: "is at least" },
  { value: "<", label: "is below" },
  { value: "<=", label: "is at most" },
  { value: "==", label: "is" },
  { value: "!=", label: "is not" },
] as const;
export type Operator = (typeof OPERATORS)[number]["value"];

/** The unit of values from 0 to 1, which are shown as percentages. */
export const SHARE = "share";

export const titleOf = ({ id, name }: { id: string; name?: string }): string => name ?? id;

export const isSplitByQueue = ({ splitBy }: MetricDefinition): boolean => splitBy === "$.queue" || splitBy === "queue";

export function formatValue(value: number | null, unit = ""): string {
  if (value === null) return NONE;
  return unit === SHARE ? formatPercent(value, 1) : `${formatNumber(value, 2)} ${unit}`.trim();
}

/** "Average of $.skillGap in match.created over 1 min, for ranked-1v1". */
export function describeMetric({ aggregate, field, event, windowSeconds, queue, filters }: MetricDefinition): string {
  const what = `${AGGREGATE_NAMES[aggregate]} of ${field ? `${field} in ` : ""}${event}`;
  const where = filters.map((filter) => `${filter.field} ${filter.op} ${JSON.stringify(filter.value)}`).join(" and ");
  return [`${what} over ${formatDuration(windowSeconds)}`, queue && `for ${queue}`, where && `where ${where}`]
    .filter(Boolean)
    .join(", ");
}
