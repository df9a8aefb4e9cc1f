"use client";

import { keepPreviousData, MutationCache, QueryCache, QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { createTRPCClient, httpBatchLink, httpLink, splitLink } from "@trpc/client";
import type { inferRouterInputs, inferRouterOutputs } from "@trpc/server";
import { createTRPCContext } from "@trpc/tanstack-react-query";
import { type ReactNode, useState } from "react";
import { errorBodyOf } from "@/components/ui/errors";
import type { AppRouter } from "@/server/api/router";

export type Inputs = inferRouterInputs<AppRouter>;
export type Outputs = inferRouterOutputs<AppRouter>;

const { TRPCProvider, useTRPC, useTRPCClient } = createTRPCContext<AppRouter>();
export { useTRPC, useTRPCClient };

/** Query options that keep a view current. Polling rests while the tab is hidden. */
export const LIVE = { refetchInterval: 3000 } as const;

/** The same for a list, whose rows also stay while the next page or filter loads. */
export const LIVE_LIST = { ...LIVE, placeholderData: keepPreviousData } as const;

/** Whether the call failed for want of a working server, as against being refused. */
export function isOutage(error: unknown): boolean {
  return error != null && (errorBodyOf(error)?.code ?? "unavailable") === "unavailable";
}

function createQueryClient(): QueryClient {
  const noticeSignOut = (error: unknown): void => {
    if (errorBodyOf(error)?.code !== "unauthorized") return;
    void client.invalidateQueries({ queryKey: [["staff", "me"]] }, { cancelRefetch: false });
  };
  const client: QueryClient = new QueryClient({
    queryCache: new QueryCache({ onError: noticeSignOut }),
    // Any change may show anywhere, and only what is on the screen is fetched again.
    mutationCache: new MutationCache({ onError: noticeSignOut, onSettled: () => void client.invalidateQueries() }),
    defaultOptions: {
      // A server on this machine answers even when the browser thinks that it is offline.
      queries: { networkMode: "always", retry: (failures, error) => failures < 1 && isOutage(error) },
      mutations: { networkMode: "always" },
    },
  });
  return client;
}

export function TRPCRoot({ children }: { children: ReactNode }): ReactNode {
  const [queryClient] = useState(createQueryClient);
  const [trpcClient] = useState(() => {
    const transport = { url: "/api/trpc", methodOverride: "POST" } as const;
    const link = splitLink<AppRouter>({
      condition: ({ type }) => type === "query",
      true: httpBatchLink({ ...transport, maxItems: 20 }),
      false: httpLink(transport),
    });
    return createTRPCClient<AppRouter>({ links: [link] });
  });
  return (
    <QueryClientProvider client={queryClient}>
      <TRPCProvider trpcClient={trpcClient} queryClient={queryClient}>
        {children}
      </TRPCProvider>
    </QueryClientProvider>
  );
}
