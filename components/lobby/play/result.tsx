import { ArrowRight } from "lucide-react";
import type { CSSProperties, ReactNode } from "react";
import type { LastResult } from "@/client";
import { TONES } from "@/components/ui/badge";
import { CreateAccountDialog } from "../account/account-dialogs";
import { useLobby, useQueueName } from "../context";
import { EYEBROW, HEADLINE, Panel } from "../scenery";
import { formatChange, outcomeOf } from "../words";
import { MatchLabels } from "./match-labels";

const EXPLANATIONS = {
  disputed: "The reports did not agree. Ratings stay as they are until a moderator decides.",
  cancelled: "The match was cancelled or ran out of time. Ratings stay as they are.",
  finished: null,
};

export function Result({ result }: { result: LastResult }): ReactNode {
  const { state, showDialog } = useLobby();
  const { label, tone } = outcomeOf(result);
  const { rating } = result;
  const color = `var(--color-${tone === "neutral" ? "ink" : tone})`;
  return (
    <Panel
      aria-label="Last match"
      style={{ "--glow": color } as CSSProperties}
      className="lobby-enter lobby-glow p-4 sm:p-6"
    >
      <div role="status" className="flex flex-wrap items-center justify-between gap-x-8 gap-y-3">
        <div className="min-w-0">
          <p className="flex flex-wrap items-center gap-2">
            <span className={EYEBROW}>{useQueueName()(result.queue)}</span>
            <MatchLabels match={result} />
          </p>
          <h2 style={{ color }} className={`${HEADLINE} text-4xl sm:text-5xl`}>
            {label}
          </h2>
        </div>
        {rating && (
          <div role="group" aria-label="Your rating" className="flex items-center gap-2.5">
            <span className="text-lg text-muted">{Math.round(rating.before)}</span>
            <ArrowRight role="img" aria-label="to" className="size-4 text-muted" />
            <span className="text-3xl font-extrabold">{Math.round(rating.after)}</span>
            <span
              className={`rounded-lg px-2 py-1 text-base font-bold ${TONES[rating.after < rating.before ? "danger" : "success"]}`}
            >
              {formatChange(rating)}
            </span>
          </div>
        )}
        <p className="w-full text-muted empty:hidden">{EXPLANATIONS[result.status]}</p>
      </div>
      {rating && state.player.kind === "guest" && (
        <p className="mt-3 text-[13px] text-muted">
          <button
            type="button"
            className="link"
            onClick={() => showDialog((close) => <CreateAccountDialog onClose={close} />)}
          >
            Create an account
          </button>{" "}
          to keep your rating.
        </p>
      )}
    </Panel>
  );
}
