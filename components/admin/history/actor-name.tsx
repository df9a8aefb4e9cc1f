import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";

const KINDS: Record<string, string> = { key: "API key", decision: "Decision", player: "Player" };

/** Who made a change, marked unless it was a member of staff or the server itself. */
export function ActorName({ actor: { kind, name } }: { actor: { kind: string; name: string } }): ReactNode {
  return (
    <>
      {name} {KINDS[kind] && <Badge>{KINDS[kind]}</Badge>}
    </>
  );
}
