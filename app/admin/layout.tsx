import type { ReactNode } from "react";
import { TRPCRoot } from "@/components/admin/trpc";

export default function AdminLayout({ children }: { children: ReactNode }): ReactNode {
  return <TRPCRoot>{children}</TRPCRoot>;
}
