import type { MatchState, TeamState } from "@/client";
import { formatDuration } from "@/components/ui/format";
import { ordinal, placeOf } from "../words";

/** A team of one is known by its player. */
export const teamName = ({ name, players }: TeamState): string =>
  players.length === 1 ? (players[0]?.name ?? name) : name;

export const isSameResult = (a: readonly number[], b: readonly number[]): boolean =>
  a.every((_, team) => placeOf(a, team) === placeOf(b, team));

/** "a draw", "a win for Ada", "1st Ada, 2nd Bob, 3rd Cleo". */
export function describeResult(ranks: readonly number[], teams: readonly TeamState[]): string {
  if (teams.length === 1) return "the end of the match";
  if (new Set(ranks).size === 1) return "a draw";
  const places = teams.map((team, index) => ({ name: teamName(team), place: placeOf(ranks, index) }));
  places.sort((a, b) => a.place - b.place);
  if (teams.length === 2) return `a win for ${places[0]?.name}`;
  return places.map(({ name, place }) => `${ordinal(place)} ${name}`).join(", ");
}

export function costOfLeaving({ leaving, rated }: Pick<MatchState, "leaving" | "rated">): {
  text: string;
  isFree: boolean;
} {
  const { cooldownSeconds, resultCounts } = leaving ?? { cooldownSeconds: 0, resultCounts: rated };
  const isFree = cooldownSeconds === 0 && !resultCounts;
  const cooldown =
    cooldownSeconds > 0 ? `You get a cooldown of ${formatDuration(cooldownSeconds)}.` : "You get no cooldown.";
  const rating = resultCounts
    ? "If the match gets a result, that still moves your rating."
    : "Your rating stays as it is.";
  return { text: `${isFree ? "It costs you nothing. " : ""}${cooldown} ${rating} You cannot come back.`, isFree };
}
