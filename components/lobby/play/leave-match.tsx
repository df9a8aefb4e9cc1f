import { LogOut } from "lucide-react";
import { type ReactNode, useEffect } from "react";
import type { MatchState } from "@/client";
import { Button } from "@/components/ui/button";
import { FormDialog } from "@/components/ui/dialog";
import { useAction, useLobby, useQueueName } from "../context";
import { costOfLeaving } from "./match-words";

export function LeaveMatch({ match }: { match: MatchState }): ReactNode {
  const { client, showDialog } = useLobby();
  const [busy, run] = useAction();
  // Whoever has reported has nothing left to lose, and is not asked.
  const leave = (): void =>
    match.report && !match.leaving?.cooldownSeconds
      ? run(() => client.leaveMatch(match.id))
      : showDialog((close) => <LeaveDialog matchId={match.id} onClose={close} />);
  return (
    <div className="-mb-2 text-center">
      <Button variant="ghost" icon={LogOut} busy={busy} onClick={leave}>
        Leave match
      </Button>
    </div>
  );
}

/** It reads the state itself, since the cost can change while it is open. */
function LeaveDialog({ matchId, onClose }: { matchId: string; onClose: () => void }): ReactNode {
  const { client, state } = useLobby();
  const nameOf = useQueueName();
  const match = state.match?.id === matchId ? state.match : undefined;
  useEffect(() => {
    if (!match) onClose();
  }, [match, onClose]);
  if (!match) return null;
  const { text, isFree } = costOfLeaving(match);
  return (
    <FormDialog
      title={`Leave this ${nameOf(match.queue)} match?`}
      description={text}
      submitLabel="Leave match"
      danger={!isFree}
      onSubmit={() => client.leaveMatch(matchId)}
      onClose={onClose}
    />
  );
}
