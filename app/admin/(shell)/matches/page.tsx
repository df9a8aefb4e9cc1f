import type { Metadata } from "next";

export { MatchesPage as default } from "@/components/admin/history/matches-page";

export const metadata: Metadata = { title: "Matches" };
