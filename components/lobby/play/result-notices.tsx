import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import { useLobby } from "../context";
import { Stored, useStored } from "../stored";

/** The time of the newest notice that the player has dismissed. */
const dismissed = new Stored<{ playerId: string; at: string }>("result-notices");

/** Results that changed, or came after the player had moved on. They stay until dismissed. */
export function ResultNotices(): ReactNode {
  const { player, resultNotices = [] } = useLobby().state;
  const seen = useStored(dismissed);
  const unseen = resultNotices.filter(({ at }) => seen?.playerId !== player.id || at > seen.at);
  const [newest] = unseen;
  if (!newest) return null;
  const dismiss = (): void => dismissed.set({ playerId: player.id, at: newest.at });
  return (
    <Notice
      tone="accent"
      actions={
        <Button size="sm" onClick={dismiss}>
          Dismiss
        </Button>
      }
    >
      <ul aria-label="News of your matches" className="space-y-1.5">
        {unseen.map((notice) => (
          <li key={notice.matchId}>{notice.message}</li>
        ))}
      </ul>
    </Notice>
  );
}
