import type { Metadata } from "next";
import type { ReactNode } from "react";
import { PlayerPage } from "@/components/admin/players/player-page";

export const metadata: Metadata = { title: "Player" };

export default function Page(): ReactNode {
  return <PlayerPage />;
}
