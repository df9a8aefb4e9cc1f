import type { ReactNode } from "react";
import { Badge, type Tone } from "@/components/ui/badge";

const TONES: Record<string, Tone> = {
  pending: "warning",
  confirmed: "accent",
  active: "accent",
  disputed: "danger",
  finished: "success",
};

export function MatchStatusBadge({ status }: { status: string }): ReactNode {
  return (
    <Badge dot tone={TONES[status]}>
      {status.charAt(0).toUpperCase() + status.slice(1)}
    </Badge>
  );
}

/** The status, and whether the match is private or unrated. */
export function MatchBadges({ match }: { match: { status: string; private: boolean; rated: boolean } }): ReactNode {
  return (
    <span className="flex flex-wrap items-center gap-1.5">
      <MatchStatusBadge status={match.status} />
      {match.private && <Badge>Private</Badge>}
      {!match.rated && <Badge>Unrated</Badge>}
    </span>
  );
}
