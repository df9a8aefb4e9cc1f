"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { errorBodyOf } from "@/components/ui/errors";
import { useSettled } from "@/components/ui/use-settled";
import type { QueueConfigInput } from "@/server/core/queue-config";
import { PATIENCE } from "../../insights/decisions/settable-fields";
import type { SweptValue } from "../../insights/previews/sweep";
import { cancelOnServer, POLL_MS, type PreviewRequest, type PreviewResult } from "../../insights/previews/use-preview";
import { useTRPCClient } from "../../shell/trpc";
import type { Fields } from "../rule-editor/draft";

export const CURVE_DAYS = 7;
const TICKETS = { minTickets: 30, maxTickets: 1000 };
const TYPING_PAUSE_MS = 1000;
const BUSY_PAUSE_MS = 2000;
const BUSY_RETRIES = 60;
const KEPT_MS = 60_000;

/** Settings that cannot move the curve. The sweep supplies patience, so moving the slider replays nothing. */
const IRRELEVANT = ["patience", "name", "description", "readyCheck", "cooldown", "session", "results", "paused"];

export interface Curve {
  result: PreviewResult | undefined;
  /** The result is of an earlier draft. */
  outdated: boolean;
  /** From 0 to 1, while a replay runs or waits its turn. */
  progress: number | null;
  /** The server is drawing somebody else's. */
  queued: boolean;
  error: unknown;
  redraw: () => unknown;
}

type Client = ReturnType<typeof useTRPCClient>;

async function replay(
  client: Client,
  request: PreviewRequest,
  signal: AbortSignal,
  onProgress: (progress: number) => void,
): Promise<PreviewResult> {
  let preview = await client.previews.start.mutate(request);
  const { id } = preview;
  const cancel = (): void => cancelOnServer(id);
  addEventListener("pagehide", cancel);
  try {
    // The server ends a preview that runs too long.
    while (preview.status === "running") {
      signal.throwIfAborted();
      onProgress(preview.progress);
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      preview = await client.previews.get.query({ id });
    }
  } finally {
    removeEventListener("pagehide", cancel);
    if (preview.status === "running") cancel();
  }
  if (!preview.result) throw new Error(preview.error?.message ?? "The replay was cancelled.");
  return preview.result;
}

const isBusy = (error: unknown): boolean => errorBodyOf(error)?.code === "rate_limited";

/** The queue's recent traffic, replayed through the draft at each value of patience. */
export function useCurve(queue: string, draft: Fields, values: SweptValue[], enabled: boolean): Curve {
  const client = useTRPCClient();
  const [progress, setProgress] = useState(0);
  const relevant = Object.fromEntries(Object.entries(draft).filter(([key]) => !IRRELEVANT.includes(key)));
  const wanted = JSON.stringify(relevant);
  const settled = useSettled(wanted, TYPING_PAUSE_MS);
  const query = useQuery({
    queryKey: ["patience curve", queue, settled, values],
    queryFn: ({ signal }) => {
      const from = new Date(Date.now() - CURVE_DAYS * 86_400_000).toISOString();
      const request: PreviewRequest = {
        queue,
        draft: JSON.parse(settled) as QueueConfigInput,
        source: { kind: "history", from, ...TICKETS },
        sweep: { ...PATIENCE, values },
        background: true,
      };
      setProgress(0);
      return replay(client, request, signal, setProgress);
    },
    enabled,
    staleTime: "static",
    gcTime: KEPT_MS,
    placeholderData: keepPreviousData,
    retry: (failures, error) => isBusy(error) && failures < BUSY_RETRIES,
    retryDelay: BUSY_PAUSE_MS,
  });
  return {
    result: query.data,
    outdated: query.isPlaceholderData || wanted !== settled,
    progress: query.isFetching ? progress : null,
    queued: query.isFetching && progress === 0 && query.failureCount > 1,
    error: query.isFetching ? null : query.error,
    redraw: query.refetch,
  };
}
