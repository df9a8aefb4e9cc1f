import { useEffect } from "react";
import type { Attributes, AttributeValue } from "@/client";
import type { LobbyQueue } from "@/server/features/queues/lobby-view";
import { useLobby } from "../context";
import { Stored, useStored } from "../stored";
import { usePings } from "./pings";

export type Declared = LobbyQueue["attributes"][number];

/** What the player last chose. Attributes go by name, so that queues which share one share the choice. */
export const lastChoices = new Stored<{ queue?: string; attributes?: Attributes; code?: string }>("choices");

/** Where a party's member departs from the leader. It starts empty in each party, so that a party agrees by default. */
export const memberChoices = new Stored<{ partyId: string; attributes: Attributes }>("member-choices");

/** A remembered value may be from another queue, or from before an edit of this one. */
function fits({ type, values }: Declared, value: unknown): value is AttributeValue {
  const isItem = (item: unknown): boolean => typeof item === "string" && (values?.includes(item) ?? true);
  if (type === "list") return Array.isArray(value) && value.every(isItem);
  return type === "number" ? Number.isFinite(value) : isItem(value);
}

/** For each attribute, the first source's value that fits, else its default, else the widest or first choice. */
export function attributesFor(declared: readonly Declared[], ...sources: (Attributes | undefined)[]): Attributes {
  const entries = declared.flatMap((one) => {
    const fallback = one.type === "list" ? one.values : one.values?.[0];
    const value = [...sources.map((source) => source?.[one.name]), one.default, fallback].find((each) =>
      fits(one, each),
    );
    return value === undefined ? [] : [[one.name, value] as const];
  });
  return Object.fromEntries(entries);
}

export function withValue(
  attributes: Attributes | undefined,
  name: string,
  value: AttributeValue | undefined,
): Attributes {
  const { [name]: _, ...others } = attributes ?? {};
  return value === undefined ? others : { ...others, [name]: value };
}

export function useMemberAttributes(): Attributes {
  const { party } = useLobby().state;
  const stored = useStored(memberChoices);
  return stored && stored.partyId === party?.id ? stored.attributes : {};
}

/** Keeps the server told of a member's own choices and pings, for whenever the leader queues. */
export function usePreparation(): void {
  const { client, state } = useLobby();
  const partyId = state.party?.leader === state.player.id ? undefined : state.party?.id;
  const pings = usePings().data ?? {};
  // Without pings of their own, a member is better off with the leader's.
  const latencies = Object.keys(pings).length > 0 ? pings : undefined;
  const choices = JSON.stringify({ attributes: useMemberAttributes(), latencies });
  useEffect(() => {
    // It fails only when the party or the connection has gone, and the screen shows both.
    if (partyId) client.party.prepare(JSON.parse(choices) as object).catch(() => {});
  }, [client, partyId, choices]);
}
