import type { Metadata } from "next";
import type { ReactNode } from "react";
import { MatchesPage } from "@/components/admin/history/matches-page";

export const metadata: Metadata = { title: "Matches" };

export default function Page(): ReactNode {
  return <MatchesPage />;
}
