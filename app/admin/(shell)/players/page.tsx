import type { Metadata } from "next";

export { PlayersPage as default } from "@/components/admin/players/players-page";

export const metadata: Metadata = { title: "Players" };
