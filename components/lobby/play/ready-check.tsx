import clsx from "clsx";
import { Check, UserRound } from "lucide-react";
import { type ReactNode, useEffect, useRef } from "react";
import type { MatchState } from "@/client";
import { Button } from "@/components/ui/button";
import { useAction, useLobby, useQueueName, useServerNow } from "../context";
import { Action, EYEBROW, HEADLINE, Panel } from "../scenery";
import { secondsUntil } from "../words";
import { CENTRED_STAGE } from "./searching";

const URGENT_SECONDS = 5;

export function ReadyCheck({ match }: { match: MatchState }): ReactNode {
  const { client } = useLobby();
  const [busy, run] = useAction();
  const isConfirmed = match.status === "confirmed";
  const heading = useRef<HTMLHeadingElement>(null);
  // The heading takes the focus, not the button: a key meant for the chat must not accept a match.
  useEffect(() => heading.current?.focus({ preventScroll: true }), []);
  return (
    <Panel className={`${CENTRED_STAGE} border-accent ring-1 ring-accent max-sm:gap-5 max-sm:py-6`}>
      <div>
        <p className={EYEBROW}>{useQueueName()(match.queue)}</p>
        <h1 ref={heading} tabIndex={-1} className={`${HEADLINE} mt-1 text-3xl text-accent outline-none! sm:text-5xl`}>
          Match found
        </h1>
      </div>
      {!isConfirmed && match.deadline && <Countdown deadline={match.deadline} seconds={match.readyCheckSeconds} />}
      <div className="space-y-2">
        <Seats {...match} />
        <p role="status" className="text-base font-semibold">
          {match.accepted}/{match.size} accepted
        </p>
      </div>
      <div className="flex w-full max-w-sm flex-col gap-2">
        {match.answer === null ? (
          <>
            {match.status === "rejected" && (
              <p className="mb-1 text-muted">Someone declined. Accept to keep your place in the queue.</p>
            )}
            <Action icon={Check} busy={busy} onClick={() => run(() => client.accept(match.id))}>
              Accept
            </Action>
            <Button variant="ghost" size="lg" disabled={busy} onClick={() => run(() => client.decline(match.id))}>
              Decline
            </Button>
            <p className="text-xs text-muted">Declining can give you a cooldown.</p>
          </>
        ) : (
          <p
            role="status"
            className="grid min-h-15 place-items-center rounded-xl bg-success-soft px-4 text-base font-semibold text-success"
          >
            {isConfirmed ? "Everyone is ready. Starting the session…" : "Waiting for the others…"}
          </p>
        )}
      </div>
    </Panel>
  );
}

function Countdown({ deadline, seconds }: { deadline: string; seconds: number }): ReactNode {
  const nowMs = useServerNow(100);
  const left = secondsUntil(deadline, nowMs);
  const share = Math.min(1, Math.max(0, (Date.parse(deadline) - nowMs) / (seconds * 1000)));
  return (
    <div
      className={clsx(
        "relative grid size-36 place-items-center sm:size-44",
        left <= URGENT_SECONDS ? "text-danger" : "text-accent",
      )}
    >
      <svg aria-hidden viewBox="0 0 100 100" fill="none" strokeWidth="6" className="absolute inset-0 -rotate-90">
        <circle cx="50" cy="50" r="46" className="stroke-line" />
        <circle
          cx="50"
          cy="50"
          r="46"
          stroke="currentColor"
          strokeLinecap="round"
          pathLength="1"
          strokeDasharray="1"
          strokeDashoffset={1 - share}
          className="transition-[stroke-dashoffset] duration-100 ease-linear"
        />
      </svg>
      <p role="timer" aria-label="Seconds left" className="text-5xl font-extrabold text-ink sm:text-6xl">
        {left}
      </p>
    </div>
  );
}

function Seats({ accepted, size }: MatchState): ReactNode {
  const isCrowd = size > 20;
  return (
    <div aria-hidden className="flex max-w-lg flex-wrap justify-center gap-1 sm:gap-1.5">
      {Array.from({ length: size }, (_, seat) => {
        const Icon = seat < accepted ? Check : UserRound;
        return (
          <span
            key={seat}
            className={clsx(
              "grid place-items-center rounded-[30%] transition-colors",
              isCrowd ? "size-3" : size > 6 ? "size-7 sm:size-9" : "size-10",
              seat < accepted ? "bg-success text-on-accent" : "bg-subtle text-muted",
            )}
          >
            {!isCrowd && <Icon className="size-1/2" strokeWidth={2.5} />}
          </span>
        );
      })}
    </div>
  );
}
