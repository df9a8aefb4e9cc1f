import clsx from "clsx";
import type { ReactNode } from "react";
import { formatCount } from "@/components/ui/format";
import { Time } from "@/components/ui/time";
import type { Outputs } from "../shell/trpc";

type Marker = Outputs["metrics"]["series"]["markers"][number];

/** Markers that stand too close for a pin each. `share` is how far along the chart one is, from 0 to 1. */
export type MarkerGroup = (Marker & { share: number })[];

/** About a pin's width, on a phone. */
const PIN_SHARE = 0.07;

/** `markers` are oldest first. One that falls in the step still under way stands at the chart's end. */
export function groupMarkers(markers: readonly Marker[], fromMs: number, toMs: number): MarkerGroup[] {
  const groups: MarkerGroup[] = [];
  for (const marker of markers) {
    const share = Math.min(1, Math.max(0, (Date.parse(marker.at) - fromMs) / (toMs - fromMs)));
    const last = groups.at(-1);
    if (last && share - last[0]!.share < PIN_SHARE) last.push({ ...marker, share });
    else groups.push([{ ...marker, share }]);
  }
  return groups;
}

function Pin({ number }: { number: number }): ReactNode {
  return (
    <span className="grid size-4 shrink-0 place-items-center rounded-full bg-ink text-[10px] leading-none font-semibold text-surface">
      {number}
    </span>
  );
}

/** Lies over a chart's plot, inside its axes. A rule change is a solid line, and a decision a dashed one. */
export function MarkerLines({ groups, chartHeight }: { groups: MarkerGroup[]; chartHeight: number }): ReactNode {
  return (
    <div
      aria-hidden
      className="pointer-events-none absolute right-3 bottom-[22px] left-11"
      style={{ height: chartHeight - 22 }}
    >
      {groups.flat().map(({ share, kind }, index) => (
        <span
          key={index}
          className={clsx("absolute top-2 bottom-0 border-l border-muted/60", kind === "decision" && "border-dashed")}
          style={{ left: `${share * 100}%` }}
        />
      ))}
      {groups.map((group, index) => (
        <span
          key={index}
          title={group.map(({ label }) => label).join("\n")}
          className="pointer-events-auto absolute top-0 -translate-x-1/2 cursor-default"
          style={{ left: `${group[0]!.share * 100}%` }}
        >
          <Pin number={index + 1} />
        </span>
      ))}
    </div>
  );
}

/** What the pins stand for, newest first. */
export function MarkerList({ groups, chart }: { groups: MarkerGroup[]; chart: string }): ReactNode {
  const markers = groups.flatMap((group, index) => group.map((marker) => ({ ...marker, pin: index + 1 }))).reverse();
  if (markers.length === 0) return null;
  const decisions = markers.filter(({ kind }) => kind === "decision").length;
  const edits = markers.length - decisions;
  const counts = [
    edits > 0 && `${formatCount(edits, "rule change")} (solid)`,
    decisions > 0 && `${formatCount(decisions, "decision")} (dashed)`,
  ];
  return (
    <div className="mt-3 border-t pt-2 text-xs">
      <p className="text-muted">{counts.filter(Boolean).join(", ")}</p>
      <ul tabIndex={0} aria-label={`Changes marked on ${chart}`} className="mt-1.5 max-h-18 space-y-1 overflow-y-auto">
        {markers.map(({ pin, at, label }, index) => (
          <li key={index} className="flex gap-2">
            <Pin number={pin} />
            <span className="min-w-0 flex-1 wrap-anywhere">{label}</span>
            <span className="text-muted">
              <Time at={at} />
            </span>
          </li>
        ))}
      </ul>
    </div>
  );
}
