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

interface Props {
  /** Where the browser remembers a "no". */
  storageKey: string;
  title: string;
  acceptLabel: string;
  declineLabel: string;
  onAccept: () => void;
  children: ReactNode;
}

/** Suggests a setting to those who may change it. */
export function Offer({ storageKey: key, title, acceptLabel, declineLabel, onAccept, children }: Props): ReactNode {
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
      title={title}
      actions={
        <>
          <Button size="sm" onClick={onAccept}>
            {acceptLabel}
          </Button>
          <Button size="sm" variant="ghost" onClick={decline}>
            {declineLabel}
          </Button>
        </>
      }
    >
      {children}
    </Notice>
  );
}
