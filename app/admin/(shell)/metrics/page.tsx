import type { Metadata } from "next";
import type { ReactNode } from "react";
import { MetricsPage } from "@/components/admin/insights/metrics/metrics-page";

export const metadata: Metadata = { title: "Metrics" };

export default function Page(): ReactNode {
  return <MetricsPage />;
}
