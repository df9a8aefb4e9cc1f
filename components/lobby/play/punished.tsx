import { Ban, TimerReset } from "lucide-react";
import type { ReactNode } from "react";
import { formatDateTime, formatDuration } from "@/components/ui/format";
import { useServerNow } from "../context";
import { HEADLINE, Panel } from "../scenery";
import { formatClock, secondsUntil } from "../words";
import { CENTRED_STAGE } from "./searching";

const DAY_SECONDS = 24 * 3600;

const LOOKS = {
  cooldown: {
    title: "Cooldown",
    icon: TimerReset,
    glow: "[--glow:var(--color-warning)]",
    badge: "bg-warning-soft text-warning",
  },
  ban: {
    title: "You are banned",
    icon: Ban,
    glow: "[--glow:var(--color-danger)]",
    badge: "bg-danger-soft text-danger",
  },
};

export function Punished({
  kind,
  until,
  reason,
}: {
  kind: keyof typeof LOOKS;
  until: string | null;
  reason: string;
}): ReactNode {
  const nowMs = useServerNow();
  const { title, icon: Icon, glow, badge } = LOOKS[kind];
  const left = until === null ? null : secondsUntil(until, nowMs);
  return (
    <Panel className={`${CENTRED_STAGE} ${glow}`}>
      <span className={`rounded-2xl p-4 ${badge}`}>
        <Icon aria-hidden className="size-8" />
      </span>
      <div>
        <h1 className={`${HEADLINE} text-2xl sm:text-4xl`}>{title}</h1>
        <p className="mt-2 text-base wrap-anywhere">{reason}</p>
      </div>
      {left !== null && (
        <p role="timer" aria-label="Time left" className="text-5xl font-extrabold sm:text-6xl">
          {left < DAY_SECONDS ? formatClock(left) : formatDuration(left)}
        </p>
      )}
      <p className="max-w-sm text-muted">
        {kind === "cooldown"
          ? "You can queue again when this runs out. Another cooldown soon after can be longer."
          : until
            ? `You can play again on ${formatDateTime(until)}.`
            : "This ban has no end date."}
      </p>
    </Panel>
  );
}
