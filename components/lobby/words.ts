import type { LobbyQueue } from "@/server/features/queues/lobby-view";

/** "0:07", "12:30", "1:05:00". */
export function formatClock(seconds: number): string {
  const whole = Math.max(0, Math.floor(seconds));
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const two = (part: number): string => String(part).padStart(2, "0");
  return `${hours > 0 ? `${hours}:${two(minutes)}` : minutes}:${two(whole % 60)}`;
}

export function secondsUntil(time: string, nowMs: number): number {
  return Math.max(0, Math.ceil((Date.parse(time) - nowMs) / 1000));
}

/** `playStyle` and `play_style` are "Play style". */
export function labelOf(name: string): string {
  const words = name.replace(/([a-z0-9])([A-Z])(?=[a-z])/g, (_, end, start: string) => `${end} ${start.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1).replaceAll("_", " ");
}

/** "5 vs 5", "4 teams of 3", "8 players, free for all". */
export function formatTeams(teams: LobbyQueue["teams"]): string {
  const sizes = teams.map(({ size }) => size);
  if (sizes.length === 1) return `Team of ${sizes[0]}`;
  if (sizes.length === 2) return sizes.join(" vs ");
  if (sizes.every((size) => size === 1)) return `${sizes.length} players, free for all`;
  return new Set(sizes).size === 1 ? `${sizes.length} teams of ${sizes[0]}` : `${sizes.length} teams`;
}

const ORDINALS = new Intl.PluralRules("en", { type: "ordinal" });
const SUFFIXES: Partial<Record<Intl.LDMLPluralRule, string>> = { one: "st", two: "nd", few: "rd" };

export function ordinal(place: number): string {
  return `${place}${SUFFIXES[ORDINALS.select(place)] ?? "th"}`;
}

export function placeOf(ranks: readonly number[], team: number): number {
  return 1 + ranks.filter((rank) => rank < (ranks[team] ?? 0)).length;
}

export interface Outcome {
  label: string;
  tone: "success" | "danger" | "warning" | "neutral" | "accent";
}

/** How a match went for one team. */
export function outcomeOf({ status, ranks, team }: { status: string; ranks: number[]; team: number }): Outcome {
  if (status === "disputed") return { label: "Disputed", tone: "warning" };
  if (status === "cancelled") return { label: "No result", tone: "neutral" };
  if (status !== "finished") return { label: "Playing", tone: "accent" };
  if (ranks.length === 1) return { label: "Finished", tone: "accent" };
  if (new Set(ranks).size === 1) return { label: "Draw", tone: "neutral" };
  const place = placeOf(ranks, team);
  if (place === 1) return { label: "Victory", tone: "success" };
  return ranks.length === 2
    ? { label: "Defeat", tone: "danger" }
    : { label: `${ordinal(place)} place`, tone: "neutral" };
}

/** The difference of the rounded ratings, so that the figures on the screen add up. */
export function formatChange({ before, after }: { before: number; after: number }): string {
  const change = Math.round(after) - Math.round(before);
  return `${change < 0 ? "−" : change > 0 ? "+" : "±"}${Math.abs(change)}`;
}
