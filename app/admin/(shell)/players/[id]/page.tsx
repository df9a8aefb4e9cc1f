import type { Metadata } from "next";

export { PlayerPage as default } from "@/components/admin/players/player-page";

export const metadata: Metadata = { title: "Player" };
