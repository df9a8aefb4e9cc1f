import type { Metadata } from "next";

export { ModerationPage as default } from "@/components/admin/moderation/moderation-page";

export const metadata: Metadata = { title: "Moderation" };
