"use client";

import { useQuery } from "@tanstack/react-query";
import { Play } from "lucide-react";
import { type FormEvent, type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { errorMessage } from "@/components/ui/errors";
import { formatPercent } from "@/components/ui/format";
import { Notice } from "@/components/ui/notice";
import { Progress } from "@/components/ui/progress";
import { ChoiceField, TextField } from "@/components/ui/text-field";
import { toast } from "@/components/ui/toast";
import type { QueueConfigInput } from "@/server/core/queue-config";
import { isSame } from "../../queues/rule-editor/draft";
import { useCan } from "../../shell/signed-in";
import { useTRPC } from "../../shell/trpc";
import { Comparison, Section } from "./comparison";
import { SourceFields, sourceOf, USUAL_SOURCE } from "./source-fields";
import { formatSwept, limitIn, parseValues, sweepChoices, withLimit } from "./sweep";
import { SweepPlot } from "./sweep-plot";
import { type PreviewResult, type PreviewRun, usePreview } from "./use-preview";

export interface PreviewPanelProps {
  queueId: string;
  /** The configuration as it stands in the editor. It may be invalid. */
  draft: QueueConfigInput;
  onChangeDraft: (draft: QueueConfigInput) => void;
}

const GRID = "grid grid-cols-1 gap-4 sm:grid-cols-2 lg:grid-cols-4";

export function PreviewPanel(props: PreviewPanelProps): ReactNode {
  const run = usePreview();
  if (!useCan("operate")) return null;
  return (
    <Card
      flush
      title="What-if preview"
      description="Replays the same arrivals through the saved rules and your draft. The live queue is not touched."
    >
      <PreviewForm {...props} run={run} />
      {run.outcome && <Outcome {...props} result={run.outcome.result} previewed={run.outcome.request.draft} />}
    </Card>
  );
}

function PreviewForm({ queueId, draft, run }: PreviewPanelProps & { run: PreviewRun }): ReactNode {
  const [source, setSource] = useState(USUAL_SOURCE);
  const [swept, setSwept] = useState({ choice: "", values: "" });
  const [unreadable, setUnreadable] = useState<string>();
  const choices = sweepChoices(draft);
  const limit = choices.find(({ value }) => value === swept.choice);
  const values = limit && parseValues(swept.values, limit);

  const chooseLimit = (choice: string): void =>
    setSwept({ choice, values: choices.find(({ value }) => value === choice)?.suggested ?? "" });
  const submit = async (event: FormEvent): Promise<void> => {
    event.preventDefault();
    setUnreadable(undefined);
    const sweep = limit && values ? { rule: limit.rule, field: limit.field, values } : undefined;
    try {
      run.start({ queue: queueId, draft, source: await sourceOf(source), sweep });
    } catch (error) {
      setUnreadable(errorMessage(error));
    }
  };
  const failure = unreadable ?? run.failure;
  return (
    <form aria-label="What-if preview" onSubmit={submit} className="space-y-4 p-4">
      <div className={GRID}>
        <SourceFields form={source} onChange={setSource} />
      </div>
      <div className={GRID}>
        <ChoiceField
          label="Sweep a limit"
          none="No sweep"
          options={choices}
          value={limit?.value ?? ""}
          onChange={chooseLimit}
        />
        {limit && (
          <TextField
            label="Values to try"
            className="lg:col-span-3"
            hint={
              limit.widens &&
              "Each replaces the limit that a ticket starts with. The rule's later steps stay as they are."
            }
            error={values ? undefined : `Give 1 to ${LIMITS.sweepPoints} numbers, with commas between them.`}
            value={swept.values}
            onChange={(typed) => setSwept({ ...swept, values: typed })}
          />
        )}
      </div>
      <div className="flex items-center gap-3">
        <Button type="submit" variant="primary" icon={Play} busy={run.progress !== null} disabled={limit && !values}>
          Preview
        </Button>
        {run.progress !== null && (
          <>
            <Button onClick={run.cancel}>Cancel</Button>
            <div className="max-w-md flex-1">
              <Progress label="Replaying" value={run.progress} />
            </div>
            <span className="text-xs text-muted">{formatPercent(run.progress)}</span>
          </>
        )}
        {run.cancelled && (
          <span role="status" className="text-muted">
            The preview was cancelled.
          </span>
        )}
      </div>
      {failure && (
        <Notice tone="danger" title="The preview could not run">
          {failure}
        </Notice>
      )}
    </form>
  );
}

const SOURCES = {
  history: { tone: "neutral", title: "Replayed real traffic" },
  file: { tone: "warning", title: "Replayed a file, not this queue's traffic" },
  generated: { tone: "warning", title: "Replayed made-up players, not real traffic" },
} as const;

function Outcome({
  queueId,
  draft,
  onChangeDraft,
  result,
  previewed,
}: PreviewPanelProps & { result: PreviewResult; previewed: QueueConfigInput }): ReactNode {
  const { source, sweep, savedVersion } = result;
  const latestVersion = useQuery(useTRPC().queues.get.queryOptions({ id: queueId })).data?.version ?? savedVersion;
  const changed = !isSame(draft, previewed);
  // Picking a point changes the draft, but none of the sweep's runs.
  const sweepHolds = sweep !== null && isSame(withLimit(draft, sweep, 0), withLimit(previewed, sweep, 0));
  const outdated = (changed || latestVersion > savedVersion) && (
    <div className="px-4 pb-4">
      <Notice tone="warning" title={sweepHolds ? "The comparison below is outdated" : "This result is outdated"}>
        {changed ? "The draft has changed since it ran." : `Version ${latestVersion} has been saved since it ran.`}{" "}
        Preview again to bring it up to date.
      </Notice>
    </div>
  );
  return (
    <>
      <div className="px-4 pb-4">
        <Notice {...SOURCES[source.kind]}>
          {[source.description, ...source.warnings].map((sentence, index) => (
            <p key={index}>{sentence}</p>
          ))}
        </Notice>
      </div>
      {!sweepHolds && outdated}
      {sweep && (
        <Section
          title={`Sweep of ${sweep.rule}.${sweep.field}`}
          description="Lower left is better on both counts. Pick a point to put its value in the draft."
        >
          <SweepPlot
            sweep={sweep}
            current={limitIn(draft, sweep)}
            onPick={(value) => {
              const next = withLimit(draft, sweep, value);
              if (next === draft) return toast(`The draft no longer has the rule ${sweep.rule}.`);
              onChangeDraft(next);
              toast(`The draft's ${sweep.rule}.${sweep.field} is now ${formatSwept(value)}. Nothing is saved yet.`);
            }}
          />
        </Section>
      )}
      {sweepHolds && outdated}
      <Comparison result={result} />
    </>
  );
}
