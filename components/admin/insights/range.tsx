"use client";

import type { ReactNode } from "react";
import { FilterSelect, useUrlFilters } from "@/components/ui/filters";

const HOUR = 3600;
const DAY = 24 * HOUR;

const RANGES = [
  { value: "10m", label: "Last 10 minutes", seconds: 600 },
  { value: "1h", label: "Last hour", seconds: HOUR },
  { value: "6h", label: "Last 6 hours", seconds: 6 * HOUR },
  { value: "24h", label: "Last 24 hours", seconds: DAY },
  { value: "7d", label: "Last 7 days", seconds: 7 * DAY },
  { value: "30d", label: "Last 30 days", seconds: 30 * DAY },
  { value: "1y", label: "Last year", seconds: 365 * DAY },
] as const;
const USUAL = RANGES[1];

function useChosenRange(): [(typeof RANGES)[number], (range: string) => void] {
  const [{ range }, setFilters] = useUrlFilters({ range: USUAL.value });
  return [RANGES.find(({ value }) => value === range) ?? USUAL, (chosen) => setFilters({ range: chosen })];
}

/** How many seconds back the page's charts reach. It is kept in the URL. */
export function useRange(): number {
  return useChosenRange()[0].seconds;
}

export function RangeSelect(): ReactNode {
  const [{ value }, choose] = useChosenRange();
  return <FilterSelect label="Time range" value={value} onChange={choose} options={RANGES} />;
}
