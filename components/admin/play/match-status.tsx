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
