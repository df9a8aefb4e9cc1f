import { Signal } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import { useLobby } from "../context";
import { usePings } from "./pings";

const toneOf = (ms: number): string => (ms <= 60 ? "text-success" : ms <= 130 ? "text-warning" : "text-danger");

export function PingList({ needed }: { needed: boolean }): ReactNode {
  const regions = useLobby().regions.filter(({ probeUrl }) => probeUrl);
  const { data: pings, isFetching, refetch } = usePings();
  if (needed && pings && Object.keys(pings).length === 0) {
    const again = regions.length > 0 && (
      <Button busy={isFetching} onClick={() => void refetch()}>
        Measure again
      </Button>
    );
    return (
      <Notice tone="warning" title="This queue needs your ping, and it could not be measured" actions={again}>
        {regions.length > 0 ? "No region answered." : "The server has no region to measure."} You may not find a match.
      </Notice>
    );
  }
  if (regions.length === 0) return null;
  return (
    <ul aria-label="Your ping" className="flex flex-wrap items-center gap-x-5 gap-y-1 text-[13px] text-muted">
      {regions.map(({ id, name }) => {
        const ms = pings?.[id];
        return (
          <li key={id} className="flex items-center gap-1.5">
            <Signal aria-hidden className={`size-3.5 ${ms === undefined ? "" : toneOf(ms)}`} />
            {name}{" "}
            <span className="font-semibold text-ink">
              {ms !== undefined ? `${ms} ms` : pings ? "no answer" : "measuring…"}
            </span>
          </li>
        );
      })}
    </ul>
  );
}
