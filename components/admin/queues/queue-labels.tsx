import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";

/** What the status badge and the actions need to know of a queue. */
export interface QueueSummary {
  id: string;
  name: string;
  status: "open" | "draining" | "archived";
  paused: boolean;
}

export function QueueStatus({ queue: { status, paused } }: { queue: QueueSummary }): ReactNode {
  if (status === "archived") return <Badge dot>Archived</Badge>;
  return (
    <span className="inline-flex flex-wrap gap-1">
      {status === "draining" && (
        <Badge dot tone="warning">
          Draining
        </Badge>
      )}
      {paused && (
        <Badge dot tone="warning">
          Paused
        </Badge>
      )}
      {status === "open" && !paused && (
        <Badge dot tone="success">
          Open
        </Badge>
      )}
    </span>
  );
}

/** "5v5", "1v4", "8-player free-for-all", "20 teams of 3". */
export function formatTeams(teams: readonly { count: number; size: number }[]): string {
  const sizes = teams.flatMap(({ count, size }) => Array<number>(count).fill(size));
  if (sizes.length === 1) return `One team of ${sizes[0]}`;
  if (sizes.length <= 3) return sizes.join("v");
  if (sizes.some((size) => size !== sizes[0])) return `${sizes.length} teams`;
  return sizes[0] === 1 ? `${sizes.length}-player free-for-all` : `${sizes.length} teams of ${sizes[0]}`;
}
