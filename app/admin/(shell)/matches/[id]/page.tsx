import type { Metadata } from "next";
import type { ReactNode } from "react";
import { MatchPage } from "@/components/admin/play/match-page";

export const metadata: Metadata = { title: "Match" };

export default function Page(): ReactNode {
  return <MatchPage />;
}
