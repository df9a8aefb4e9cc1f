"use client";

import { type ReactNode, useState } from "react";
import { Button } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import { useCan } from "../../shell/signed-in";

function wasDeclined(key: string): boolean {
  try {
    return localStorage.getItem(key) !== null;
  } catch {
    return false;
  }
}

/** For a queue that has patience off. A browser remembers a "no". */
export function PatienceOffer({ queueId, onAccept }: { queueId: string; onAccept: () => void }): ReactNode {
  const key = `matchwright.patience-declined.${queueId}`;
  const [declined, setDeclined] = useState(() => wasDeclined(key));
  const decline = (): void => {
    setDeclined(true);
    try {
      localStorage.setItem(key, "yes");
    } catch {
      // Without storage, the offer comes back on the next visit.
    }
  };
  if (!useCan("operate") || declined) return null;
  return (
    <Notice
      tone="accent"
      title="This queue takes the first match that its rules allow"
      actions={
        <>
          <Button size="sm" onClick={onAccept}>
            Try patience
          </Button>
          <Button size="sm" variant="ghost" onClick={decline}>
            No, thanks
          </Button>
        </>
      }
    >
      Patience trades a little waiting for closer matches. See what it would do before you save it.
    </Notice>
  );
}
