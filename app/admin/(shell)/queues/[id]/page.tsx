import type { Metadata } from "next";

export { QueuePage as default } from "@/components/admin/queues/queue-page";

export const metadata: Metadata = { title: "Queue" };
