// A ticket has two authors: its players, and a game's backend. What each gave is kept apart, and the backend's wins.
import type { Attributes } from "@/client/values";
import { resolveAttributes } from "@/server/core/attributes";
import { declarationOf } from "@/server/core/attributes-schema";
import type { QueueConfig } from "@/server/core/queue-config";
import type { Choices, TicketPlayer, TicketRow } from "../store/rows";

export type Author = TicketRow["madeBy"];

export interface AuthoredChoices extends Choices {
  /** The other fields are the player's own. */
  backend?: Choices;
}

export const hasEntries = (record: object | undefined): boolean =>
  record !== undefined && Object.keys(record).length > 0;

export function choicesOn(ticket: Pick<TicketRow, "madeBy">, player: TicketPlayer): AuthoredChoices {
  const { chosen: attributes, latencies, backend } = player;
  // Release 0.1.0 stored a backend's values in the player's own fields.
  if (!backend && ticket.madeBy === "backend") return { backend: { attributes, latencies } };
  return { attributes, latencies: hasEntries(backend?.latencies) ? undefined : latencies, backend };
}

/** The values that the rules read. A backend's may stand in for the profile; a player's may not. */
export function attributesOn(config: QueueConfig, ticket: Pick<TicketRow, "madeBy">, player: TicketPlayer): Attributes {
  const { profile, chosen } = player;
  const given = choicesOn(ticket, player).backend?.attributes;
  if (!given) return resolveAttributes(config, profile, chosen);
  return resolveAttributes(config, { ...profile, ...given }, { ...chosen, ...given });
}

/** Whether the ticket's players chose their own opponents. A code that a backend set does not count. */
export function hasPlayersPrivateCode(config: QueueConfig, ticket: Pick<TicketRow, "filters" | "filtersBy">): boolean {
  return (
    ticket.filtersBy === "player" && Object.keys(ticket.filters).some((key) => !declarationOf(config.attributes, key))
  );
}
