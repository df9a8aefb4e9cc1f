import type { MatchQuality } from "@/server/core/matching/types";
import type { SeatRow } from "../store/rows";

/** A proposal of the matcher, with the versions of everything that it was made from. */
export interface Offer {
  queueId: string;
  queueVersion: number;
  tickets: { id: string; revision: number }[];
  teamNames: string[];
  seats: Pick<
    SeatRow,
    "playerId" | "name" | "bot" | "team" | "role" | "ticketId" | "rating" | "attributes" | "pingMs" | "waitSeconds"
  >[];
  region: string | null;
  quality: MatchQuality;
}
