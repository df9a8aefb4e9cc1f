import type { Metadata } from "next";
import type { ReactNode } from "react";
import { InsightsPage } from "@/components/admin/insights/insights-page";

export const metadata: Metadata = { title: "Insights" };

export default function Page(): ReactNode {
  return <InsightsPage />;
}
