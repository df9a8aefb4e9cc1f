import type { ReactNode } from "react";
import type { Outputs } from "@/components/admin/shell/trpc";
import { Badge } from "@/components/ui/badge";
import { formatNumber } from "@/components/ui/format";

export type Webhook = Outputs["webhooks"]["get"];
export type Delivery = Outputs["webhooks"]["deliveries"]["list"]["items"][number];

/** Where the server stops counting deliveries. */
const COUNTED = 1000;

export const formatTally = (count: number): string => formatNumber(count) + (count >= COUNTED ? "+" : "");

export function describeEvents(events: readonly string[]): string {
  if (events.includes("*")) return "All events";
  return events.length > 0 ? events.join(", ") : "Only what decisions send";
}

export function WebhookStatus({ webhook }: { webhook: Webhook }): ReactNode {
  if (!webhook.enabled) return <Badge dot>Disabled</Badge>;
  const failing = webhook.failing > 0;
  return (
    <Badge dot tone={failing ? "danger" : "success"}>
      {failing ? "Failing" : "Enabled"}
    </Badge>
  );
}

const LOOKS = {
  pending: ["accent", "Pending"],
  retrying: ["warning", "Retrying"],
  delivered: ["success", "Delivered"],
  failed: ["danger", "Failed"],
} as const;

export function DeliveryStatus({ delivery: { status, calls } }: { delivery: Delivery }): ReactNode {
  const [tone, label] = LOOKS[status === "pending" && calls.at(-1)?.ok === false ? "retrying" : status];
  return (
    <Badge dot tone={tone}>
      {label}
    </Badge>
  );
}
