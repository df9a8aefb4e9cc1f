import type { Metadata } from "next";

export { AuditPage as default } from "@/components/admin/history/audit-page";

export const metadata: Metadata = { title: "Audit log" };
