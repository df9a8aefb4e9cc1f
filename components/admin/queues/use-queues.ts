"use client";

import { useQuery } from "@tanstack/react-query";
import { type Outputs, useTRPC } from "../shell/trpc";

export type Queue = Outputs["queues"]["get"];

/** Every queue, and those that are not archived as a select's options. */
export function useQueues(): { queues: Queue[]; options: { value: string; label: string }[] } {
  const queues = useQuery(useTRPC().queues.list.queryOptions()).data?.items ?? [];
  const options = queues
    .filter(({ status }) => status !== "archived")
    .map(({ id, effectiveConfig }) => ({ value: id, label: effectiveConfig.name ?? id }));
  return { queues, options };
}
