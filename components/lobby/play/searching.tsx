import { X } from "lucide-react";
import type { ReactNode } from "react";
import type { TicketState } from "@/client";
import { Button } from "@/components/ui/button";
import { formatDuration } from "@/components/ui/format";
import { useAction, useLobby, useQueueName, useServerNow } from "../context";
import { EYEBROW, HEADLINE, Panel } from "../scenery";
import { useStored } from "../stored";
import { formatClock, secondsUntil } from "../words";
import { lastChoices } from "./choices";

export const CENTRED_STAGE =
  "lobby-enter lobby-glow flex flex-col items-center gap-6 px-4 py-8 text-center sm:px-6 sm:py-10";

export function Searching({ ticket }: { ticket: TicketState }): ReactNode {
  const { client, state } = useLobby();
  const chosen = useStored(lastChoices);
  // The code is remembered from one visit to the next, and a forgotten one would look like an empty queue.
  const code = (state.party?.leader ?? state.player.id) === state.player.id && chosen?.code?.trim();
  const nowMs = useServerNow();
  const [busy, run] = useAction();
  const { reason, next } = ticket.hint;
  const inSeconds = next ? secondsUntil(next.at, nowMs) : 0;
  const waitedSeconds = (nowMs - Date.parse(ticket.since)) / 1000;
  const estimate = ticket.estimatedWaitSeconds;
  return (
    <Panel className={CENTRED_STAGE}>
      <div>
        <p className={EYEBROW}>{useQueueName()(ticket.queue)}</p>
        <h1 className={`${HEADLINE} mt-1 text-2xl sm:text-4xl`}>Finding a match</h1>
        {code && <p className="mt-1 wrap-anywhere text-muted">with the private code “{code}”</p>}
      </div>
      <div className="relative grid size-56 place-items-center rounded-full border border-accent/30 sm:size-64">
        <div aria-hidden className="lobby-sweep absolute inset-0 rounded-full" />
        <div aria-hidden className="absolute inset-5 rounded-full border border-accent/20" />
        <div className="absolute inset-10 flex flex-col items-center justify-center rounded-full border border-accent/30 bg-surface">
          <p role="timer" aria-label="Time waited" className="text-4xl font-extrabold">
            {formatClock(waitedSeconds)}
          </p>
          <p className="text-xs text-muted">waited</p>
        </div>
      </div>
      <div className="min-h-12 max-w-md space-y-1 text-balance">
        <p className="text-base">
          {next && inSeconds > 0 ? `${reason}; ${next.change} in ${inSeconds} s.` : `${reason}.`}
        </p>
        <p className="text-muted">
          {estimate === null || estimate < waitedSeconds
            ? "No estimate: no recent search like yours to go by."
            : `Estimated wait: about ${formatDuration(Math.max(1, estimate))}.`}
        </p>
      </div>
      <Button size="lg" icon={X} busy={busy} onClick={() => run(() => client.leave())} className="w-full max-w-xs">
        Leave queue
      </Button>
    </Panel>
  );
}
