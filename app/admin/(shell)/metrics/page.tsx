import type { Metadata } from "next";

export { MetricsPage as default } from "@/components/admin/insights/metrics/metrics-page";

export const metadata: Metadata = { title: "Metrics" };
