"use client";

import { useMutation, useQuery, useQueryClient } from "@tanstack/react-query";
import { Trash } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { ConfirmDialog } from "@/components/ui/dialog";
import { formatCount, formatDuration } from "@/components/ui/format";
import { Notice } from "@/components/ui/notice";
import { Loaded } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import { toast } from "@/components/ui/toast";
import { useRouteParam } from "../../shell/links";
import { PageHeader } from "../../shell/page-header";
import { useCan } from "../../shell/signed-in";
import { LIVE, useTRPC } from "../../shell/trpc";
import { MetricChart } from "../metric-chart";
import { formatValue, titleOf } from "../metrics/metric-words";
import { RangeSelect, useRange } from "../range";
import { DecisionEditor } from "./decision-editor";
import type { Decision } from "./decision-form";
import { DecisionStatus, DecisionSwitch, describeEvaluation } from "./decision-status";
import { Firings } from "./firings";
import { BACK } from "./new-decision";

export function DecisionPage(): ReactNode {
  const id = useRouteParam("id");
  const query = useQuery(useTRPC().decisions.get.queryOptions({ id }, LIVE));
  if (query.data) return <LoadedDecision key={id} decision={query.data} />;
  return (
    <>
      <PageHeader title={id} back={BACK} />
      <Loaded query={query}>{() => null}</Loaded>
    </>
  );
}

function LoadedDecision({ decision }: { decision: Decision }): ReactNode {
  const trpc = useTRPC();
  const cache = useQueryClient();
  const rangeSeconds = useRange();
  const { id, lastEvaluation } = decision;
  const metricQuery = useQuery(trpc.metrics.get.queryOptions({ id: decision.metric }, LIVE));
  const metric = metricQuery.data;
  return (
    <>
      <PageHeader
        title={titleOf(decision)}
        back={BACK}
        badges={<DecisionStatus decision={decision} />}
        description={
          <>
            <code className="text-[13px]">{id}</code> · evaluated every {formatDuration(decision.everySeconds)}
          </>
        }
        actions={
          useCan("operate") && (
            <div className="flex items-center gap-4">
              <DecisionSwitch decision={decision} />
              <DeleteButton decision={decision} />
            </div>
          )
        }
      />
      <Notice tone={decision.enabled && lastEvaluation?.outcome === "failed" ? "danger" : "neutral"}>
        {describeEvaluation(decision, metric?.unit)}{" "}
        {/* A screen reader would otherwise announce each tick of the clock. */}
        <span aria-live="off" className="text-muted">
          {lastEvaluation && <Time at={lastEvaluation.at} />}
        </span>
      </Notice>
      <Card
        title={metric ? titleOf(metric) : decision.metric}
        description={
          metric &&
          `${formatValue(metric.value, metric.unit)} over the last ${formatDuration(metric.windowSeconds)}, from ${formatCount(metric.samples, "sample")}`
        }
        actions={<RangeSelect />}
      >
        <Loaded query={metricQuery}>{(loaded) => <MetricChart metric={loaded} rangeSeconds={rangeSeconds} />}</Loaded>
      </Card>
      <DecisionEditor
        start={decision}
        onSaved={(saved) => cache.setQueryData(trpc.decisions.get.queryKey({ id }), saved)}
      />
      <Firings decision={decision} unit={metric?.unit} />
    </>
  );
}

function DeleteButton({ decision }: { decision: Decision }): ReactNode {
  const router = useRouter();
  const [asking, setAsking] = useState(false);
  const remove = useMutation(useTRPC().decisions.delete.mutationOptions());
  const confirm = async (): Promise<void> => {
    await remove.mutateAsync({ id: decision.id });
    toast(`Deleted ${titleOf(decision)}`);
    router.replace(BACK.href);
  };
  return (
    <>
      <Button icon={Trash} onClick={() => setAsking(true)}>
        Delete
      </Button>
      {asking && (
        <ConfirmDialog
          action="Delete decision"
          target={titleOf(decision)}
          description="The fields that it has set keep their values, and its metric stays."
          onConfirm={confirm}
          onClose={() => setAsking(false)}
        />
      )}
    </>
  );
}
