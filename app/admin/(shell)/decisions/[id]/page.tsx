import type { Metadata } from "next";
import type { ReactNode } from "react";
import { DecisionPage } from "@/components/admin/insights/decisions/decision-page";

export const metadata: Metadata = { title: "Decision" };

export default function Page(): ReactNode {
  return <DecisionPage />;
}
