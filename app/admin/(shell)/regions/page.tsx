import type { Metadata } from "next";
import type { ReactNode } from "react";
import { RegionsPage } from "@/components/admin/queues/regions-page";

export const metadata: Metadata = { title: "Regions" };

export default function Page(): ReactNode {
  return <RegionsPage />;
}
