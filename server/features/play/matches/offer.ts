import type { MatchQuality } from "@/server/core/matching/types";
import type { SeatRow } from "../store/rows";

/** A proposal of the matcher, with the versions of everything that it was made from. */
export interface Offer {
  queueId: string;
  queueVersion: number;
  tickets: { id: string; revision: number }[];
  teamNames: string[];
  seats: Omit<SeatRow, "matchId" | "answer" | "reportedRanks" | "leftAt" | "createdAt">[];
  region: string | null;
  quality: MatchQuality;
}
