import type { Metadata } from "next";

export { DecisionsPage as default } from "@/components/admin/insights/decisions/decisions-page";

export const metadata: Metadata = { title: "Decisions" };
