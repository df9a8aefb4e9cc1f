import type { Metadata } from "next";
import type { ReactNode } from "react";
import { ModerationPage } from "@/components/admin/moderation/moderation-page";

export const metadata: Metadata = { title: "Moderation" };

export default function Page(): ReactNode {
  return <ModerationPage />;
}
