import type { JsonObject } from "@/client/channel-protocol";
import type { Outputs } from "@/components/admin/shell/trpc";

export type Channel = Outputs["channels"]["get"];
export type Membership = Outputs["memberships"]["set"];

export const KIND_NAMES: Record<Channel["kind"], string> = {
  custom: "Custom",
  party: "Party",
  readyCheck: "Pre-lobby",
  match: "Match lobby",
};

const REMOVAL_EFFECTS: [prefix: string, effect: string][] = [
  ["party.", "This takes them out of the party, which leaves the queue."],
  ["prelobby.", "This ends the ready check. The others return to the queue, and nobody is punished."],
  ["match.", "This takes them out of the match and its chat. Nobody is punished."],
];

/** What removing members from these channels does, in words. */
export function removalEffect(channels: string[]): string {
  const effects = REMOVAL_EFFECTS.filter(([prefix]) => channels.some((channel) => channel.startsWith(prefix)));
  return (
    effects.map(([, effect]) => effect).join(" ") ||
    "They stop receiving its messages at once, unless a grant allows it."
  );
}

/** An empty object is left out, so that adding someone who is a member already keeps their data. */
export function customOrNothing(custom: unknown): JsonObject | undefined {
  return JSON.stringify(custom) === "{}" ? undefined : (custom as JsonObject);
}
