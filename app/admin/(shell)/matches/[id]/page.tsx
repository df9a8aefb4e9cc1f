import type { Metadata } from "next";

export { MatchPage as default } from "@/components/admin/play/match-page";

export const metadata: Metadata = { title: "Match" };
