import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Join } from "@/components/admin/accounts/join";

export const metadata: Metadata = { title: "Join the staff" };

export default function InvitePage(): ReactNode {
  return <Join kind="invite" />;
}
