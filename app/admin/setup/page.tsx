import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Join } from "@/components/admin/accounts/join";

export const metadata: Metadata = { title: "Create the first admin" };

export default function SetupPage(): ReactNode {
  return <Join kind="setup" />;
}
