import type { ReactNode } from "react";
import { TRPCRoot } from "@/components/admin/shell/trpc";

export default function AdminLayout({ children }: { children: ReactNode }): ReactNode {
  return <TRPCRoot>{children}</TRPCRoot>;
}
