import type { Metadata } from "next";

export { RegionsPage as default } from "@/components/admin/queues/regions-page";

export const metadata: Metadata = { title: "Regions" };
