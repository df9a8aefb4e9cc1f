import type { Metadata } from "next";

export { QueueList as default } from "@/components/admin/queues/queue-list";

export const metadata: Metadata = { title: "Queues" };
