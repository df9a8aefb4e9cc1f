"use client";

import { CircleAlert, CircleCheck, X } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { IconButton } from "./button";
import { errorMessage } from "./errors";

interface Toast {
  text: string;
  failed: boolean;
}

const EVENT = "matchwright:toast";
const MOST_SHOWN = 3;
const SUCCESS_MS = 4000;
const FAILURE_MS = 10_000;

/** Says briefly that something was done. */
export function toast(text: string): void {
  dispatchEvent(new CustomEvent<Toast>(EVENT, { detail: { text, failed: false } }));
}

export function toastError(error: unknown): void {
  dispatchEvent(new CustomEvent<Toast>(EVENT, { detail: { text: errorMessage(error), failed: true } }));
}

export function Toaster(): ReactNode {
  const [toasts, setToasts] = useState<Toast[]>([]);

  useEffect(() => {
    const show = (event: Event): void => {
      const added = (event as CustomEvent<Toast>).detail;
      setToasts((shown) => [...shown.filter(({ text }) => text !== added.text), added].slice(-MOST_SHOWN));
      setTimeout(
        () => setToasts((shown) => shown.filter((other) => other !== added)),
        added.failed ? FAILURE_MS : SUCCESS_MS,
      );
    };
    addEventListener(EVENT, show);
    return () => removeEventListener(EVENT, show);
  }, []);

  return (
    <div
      aria-live="polite"
      className="pointer-events-none fixed inset-x-3 bottom-3 z-50 flex flex-col items-center gap-2"
    >
      {toasts.map((shown) => (
        <div
          key={shown.text}
          className="flex max-w-md items-center gap-2 rounded-lg border bg-surface py-1 pr-1 pl-3 shadow-overlay"
        >
          {shown.failed ? (
            <CircleAlert aria-hidden className="size-4 shrink-0 text-danger" />
          ) : (
            <CircleCheck aria-hidden className="size-4 shrink-0 text-success" />
          )}
          <p className="min-w-0 py-1 wrap-anywhere">{shown.text}</p>
          <IconButton
            icon={X}
            label="Dismiss"
            className="pointer-events-auto"
            onClick={() => setToasts(toasts.filter((other) => other !== shown))}
          />
        </div>
      ))}
    </div>
  );
}
