"use client";

import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { Switch } from "@/components/ui/checkbox";
import { formatCount } from "@/components/ui/format";
import { toast, toastError } from "@/components/ui/toast";
import { useCan } from "../../shell/signed-in";
import { useTRPC } from "../../shell/trpc";
import { formatValue, titleOf } from "../metrics/metric-words";
import type { Decision } from "./decision-form";

export function DecisionStatus({ decision: { enabled, dryRun, lastEvaluation } }: { decision: Decision }): ReactNode {
  if (!enabled) return <Badge dot>Off</Badge>;
  if (lastEvaluation?.outcome === "failed")
    return (
      <Badge dot tone="danger">
        Failing
      </Badge>
    );
  return (
    <Badge dot tone={dryRun ? "accent" : "success"}>
      {dryRun ? "Dry run" : "On"}
    </Badge>
  );
}

/** Asks nothing first: this is the way to stop a decision that misbehaves. */
export function DecisionSwitch({ decision, hideLabel }: { decision: Decision; hideLabel?: boolean }): ReactNode {
  const setEnabled = useMutation(
    useTRPC().decisions.setEnabled.mutationOptions({
      onSuccess: (changed) => toast(`${titleOf(changed)} is ${changed.enabled ? "on" : "off"}`),
      onError: toastError,
    }),
  );
  if (!useCan("operate")) return null;
  return (
    <Switch
      label={hideLabel ? `${titleOf(decision)} is switched on` : "Switched on"}
      hideLabel={hideLabel}
      checked={setEnabled.isPending ? setEnabled.variables.enabled : decision.enabled}
      onChange={(enabled) => setEnabled.mutate({ id: decision.id, enabled })}
    />
  );
}

/** What the decision last saw, and what it did about it. */
export function describeEvaluation({ lastEvaluation, minSamples }: Decision, unit: string | undefined): string {
  if (!lastEvaluation) return "Not evaluated yet.";
  const { value, samples, row, outcome, summary } = lastEvaluation;
  const held = `At ${formatValue(value, unit)}, ${row === null ? "a row" : `row ${row + 1}`} held`;
  const sentences: Record<typeof outcome, string> = {
    acted: `${held}. ${summary}`,
    dry_run: `${held}. Without the dry run: ${summary}`,
    failed: `${held}, but its action failed. ${summary}`,
    unchanged: `${held}, and there was nothing to change.`,
    pausing: `${held}, but the pause after the last action was not over.`,
    no_row: `At ${formatValue(value, unit)}, no row held.`,
    too_few_samples:
      samples === 0
        ? "The metric had no samples, so nothing was done."
        : `The metric had ${formatCount(samples, "sample")} of the ${minSamples} needed, so nothing was done.`,
  };
  return sentences[outcome];
}
