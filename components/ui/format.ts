/** Stands for a figure that does not exist yet. */
export const NONE = "–";

type Figure = number | null | undefined;
export type Moment = string | number | Date;

export function formatNumber(value: Figure, maximumFractionDigits = 0): string {
  return value == null ? NONE : value.toLocaleString("en", { maximumFractionDigits });
}

/** `share` runs from 0 to 1. */
export function formatPercent(share: Figure, maximumFractionDigits = 0): string {
  return share == null ? NONE : `${formatNumber(share * 100, maximumFractionDigits)}%`;
}

/** "1 player", "1,200 players". */
export function formatCount(count: number, one: string, many = `${one}s`): string {
  return `${formatNumber(count)} ${count === 1 ? one : many}`;
}

const UNITS = [
  ["d", 86_400],
  ["h", 3600],
  ["min", 60],
  ["s", 1],
] as const;

/** "4.2 s", "3 min 20 s", "2 d 4 h". */
export function formatDuration(seconds: Figure): string {
  if (seconds == null) return NONE;
  if (seconds < 10) return `${formatNumber(Math.max(0, seconds), 1)} s`;
  const whole = Math.round(seconds);
  const first = UNITS.findIndex(([, size]) => whole >= size);
  const [name, size] = UNITS[first]!;
  const next = UNITS[first + 1];
  const rest = next ? Math.floor((whole % size) / next[1]) : 0;
  return `${Math.floor(whole / size)} ${name}${next && rest > 0 ? ` ${rest} ${next[0]}` : ""}`;
}

/** "just now", "5 min ago", "in 2 h". */
export function formatRelative(at: Moment, nowMs: number): string {
  const seconds = Math.round((new Date(at).getTime() - nowMs) / 1000);
  if (seconds <= 0 && seconds > -5) return "just now";
  const [name, size] = UNITS.find(([, size]) => Math.abs(seconds) >= size) ?? UNITS[3];
  const amount = `${Math.floor(Math.abs(seconds) / size)} ${name}`;
  return seconds < 0 ? `${amount} ago` : `in ${amount}`;
}

/** In the reader's time zone. */
export function formatDateTime(at: Moment): string {
  return new Date(at).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "medium" });
}
