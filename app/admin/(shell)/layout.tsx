import type { ReactNode } from "react";
import { Shell } from "@/components/admin/shell/shell";

export default function ShellLayout({ children }: { children: ReactNode }): ReactNode {
  return <Shell>{children}</Shell>;
}
