"use client";

import { notifyManager, useQueryClient } from "@tanstack/react-query";
import { WifiOff } from "lucide-react";
import { type ReactNode, useCallback, useEffect, useSyncExternalStore } from "react";
import { isOutage } from "./trpc";

const RETRY_MS = 2000;

/** Shows for as long as something on the page cannot be fetched, and keeps trying. */
export function OfflineBanner(): ReactNode {
  const client = useQueryClient();
  const cache = client.getQueryCache();
  const offline = useSyncExternalStore(
    useCallback((onChange) => cache.subscribe(notifyManager.batchCalls(onChange)), [cache]),
    () => cache.findAll({ type: "active" }).some(({ state }) => isOutage(state.error)),
    () => false,
  );

  useEffect(() => {
    if (!offline) return;
    const retry = (): unknown =>
      client.refetchQueries(
        { type: "active", predicate: ({ state }) => isOutage(state.error) },
        { cancelRefetch: false },
      );
    const timer = setInterval(retry, RETRY_MS);
    return () => clearInterval(timer);
  }, [client, offline]);

  if (!offline) return null;
  return (
    <p
      role="alert"
      className="flex items-center justify-center gap-2 border-b bg-warning-soft px-4 py-1.5 text-[13px] font-medium text-warning"
    >
      <WifiOff aria-hidden className="size-4 shrink-0" />
      The server is not answering, so this page may be out of date. Reconnecting…
    </p>
  );
}
