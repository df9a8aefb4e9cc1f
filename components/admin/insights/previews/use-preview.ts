"use client";

import { skipToken, useMutation, useQuery } from "@tanstack/react-query";
import { useEffect, useRef, useState } from "react";
import { errorMessage } from "@/components/ui/errors";
import { type Inputs, isOutage, type Outputs, useTRPC, useTRPCClient } from "../../shell/trpc";

export type PreviewRequest = Inputs["previews"]["start"];
export type PreviewResult = NonNullable<Outputs["previews"]["get"]["result"]>;

export interface PreviewRun {
  /** From 0 to 1, for as long as it runs. */
  progress: number | null;
  cancelled: boolean;
  failure: string | undefined;
  /** With the request that it answers. */
  outcome: { result: PreviewResult; request: PreviewRequest } | undefined;
  start: (request: PreviewRequest) => void;
  cancel: () => void;
}

export const POLL_MS = 400;

/** `keepalive` lets this leave even from a tab that is closing. Cancelling a preview that has ended does nothing. */
export function cancelOnServer(id: string): void {
  fetch(`/api/v1/previews/${id}`, { method: "DELETE", keepalive: true }).catch(() => {
    // The server's time limit ends it instead.
  });
}

/** One preview at a time. It never outlives the component, since a node runs only a few at once. */
export function usePreview(): PreviewRun {
  const client = useTRPCClient();
  const [cancelled, setCancelled] = useState(false);
  const attempt = useRef<AbortController>(null);
  const starting = useMutation({
    mutationFn: async ({ request, signal }: { request: PreviewRequest; signal: AbortSignal }) => {
      const { id } = await client.previews.start.mutate(request);
      if (signal.aborted) cancelOnServer(id);
      else signal.addEventListener("abort", () => cancelOnServer(id));
      return { id, request };
    },
  });
  const started = starting.data;
  const { data: preview, error } = useQuery(
    useTRPC().previews.get.queryOptions(started ? { id: started.id } : skipToken, {
      refetchInterval: ({ state }) => ((state.data?.status ?? "running") === "running" ? POLL_MS : false),
      staleTime: "static",
    }),
  );

  useEffect(() => {
    const abandon = (): void => attempt.current?.abort();
    addEventListener("pagehide", abandon);
    return () => {
      removeEventListener("pagehide", abandon);
      abandon();
    };
  }, []);
  const ended = preview !== undefined && preview.status !== "running";
  useEffect(() => {
    if (ended) attempt.current = null;
  }, [ended]);

  const refusal = starting.error ?? (isOutage(error) ? null : error);
  const running = starting.isPending || (started !== undefined && !ended && !refusal);
  return {
    progress: running ? (preview?.progress ?? 0) : null,
    cancelled: cancelled || preview?.status === "cancelled",
    failure: refusal ? errorMessage(refusal) : preview?.error?.message,
    outcome: started && preview?.result ? { result: preview.result, request: started.request } : undefined,
    start: (request) => {
      attempt.current?.abort();
      attempt.current = new AbortController();
      setCancelled(false);
      starting.mutate({ request, signal: attempt.current.signal });
    },
    cancel: () => {
      attempt.current?.abort();
      setCancelled(true);
      starting.reset();
    },
  };
}
