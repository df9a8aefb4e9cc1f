import { useQuery, type UseQueryResult } from "@tanstack/react-query";
import type { Latencies } from "@/client";
import { useLobby } from "../context";

/** The first request also opens the connection, so the fastest of several is the ping. */
const PROBES = 4;
const PROBE_TIMEOUT_MS = 2500;
const FRESH_MS = 120_000;

async function measure(url: string): Promise<number | null> {
  const times: number[] = [];
  try {
    while (times.length < PROBES) {
      const startedAt = performance.now();
      // Any answer will do and none is read, so the address needs no CORS headers.
      await fetch(url, {
        mode: "no-cors",
        cache: "no-store",
        credentials: "omit",
        signal: AbortSignal.timeout(PROBE_TIMEOUT_MS),
      });
      times.push(performance.now() - startedAt);
    }
  } catch {
    // The probes that came back still count.
  }
  return times.length > 0 ? Math.max(1, Math.round(Math.min(...times))) : null;
}

/** This browser's ping to each region that answered. */
export function usePings(): UseQueryResult<Latencies> {
  const { regions, state } = useLobby();
  const probes = regions.flatMap(({ id, probeUrl }) => (probeUrl ? { id, probeUrl } : []));
  return useQuery({
    queryKey: ["pings", probes],
    queryFn: async () => {
      const pings = await Promise.all(probes.map(async ({ id, probeUrl }) => [id, await measure(probeUrl)] as const));
      return Object.fromEntries(pings.filter(([, ms]) => ms !== null)) as Latencies;
    },
    staleTime: FRESH_MS,
    refetchInterval: state.status === "idle" && FRESH_MS,
  });
}
