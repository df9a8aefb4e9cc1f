import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";

/** What sets a match apart from an ordinary rated one. */
export function MatchLabels({ match }: { match: { rated?: boolean; private?: boolean } }): ReactNode {
  return (
    <>
      {match.private && <Badge tone="accent">Private</Badge>}
      {match.rated === false && <Badge>Unrated</Badge>}
    </>
  );
}
