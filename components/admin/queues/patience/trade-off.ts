import { formatDuration, formatNumber, formatPercent } from "@/components/ui/format";
import type { SweptValue } from "../../insights/previews/sweep";
import type { PreviewResult } from "../../insights/previews/use-preview";

export type CurvePoint = NonNullable<PreviewResult["sweep"]>["points"][number];

export const points = (count: number): string => `${count} ${count === 1 ? "point" : "points"}`;

export function describePatience(value: SweptValue): string {
  return value === false ? "Off" : `${points(value)} a second`;
}

const wait = ({ waitSeconds }: CurvePoint): string => formatDuration(waitSeconds.mean);
const gap = ({ ratingGap }: CurvePoint): string => formatNumber(ratingGap.mean, ratingGap.mean < 20 ? 1 : 0);
const share = ({ matchedShare }: CurvePoint): string => formatPercent(matchedShare);

/** What a setting costs and gains, beside having patience off. */
export function describeTradeOff(point: CurvePoint, off: CurvePoint): string {
  if (point.matchedShare === 0) return "Nobody would be matched.";
  const longest = `Of those matched, 95% wait ${formatDuration(point.waitSeconds.p95)} or less.`;
  if (point.value === false || off.matchedShare === 0)
    return `Players wait ${wait(point)} on average, for a rating gap of ${gap(point)}. ${longest}`;
  const beside = (show: (one: CurvePoint) => string): string =>
    show(point) === show(off) ? `${show(point)} either way` : `${show(point)} instead of ${show(off)}`;
  const matched = share(point) === share(off) ? "" : ` The share matched is ${beside(share)}.`;
  return `Compared with off, players wait ${beside(wait)} on average, for a rating gap of ${beside(gap)}. ${longest}${matched}`;
}
