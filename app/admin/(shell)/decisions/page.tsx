import type { Metadata } from "next";
import type { ReactNode } from "react";
import { DecisionsPage } from "@/components/admin/insights/decisions/decisions-page";

export const metadata: Metadata = { title: "Decisions" };

export default function Page(): ReactNode {
  return <DecisionsPage />;
}
