import type { Metadata } from "next";

export { InsightsPage as default } from "@/components/admin/insights/insights-page";

export const metadata: Metadata = { title: "Insights" };
