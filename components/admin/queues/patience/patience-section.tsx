"use client";

import { ChartSpline, RefreshCw } from "lucide-react";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { formatCount } from "@/components/ui/format";
import { Notice } from "@/components/ui/notice";
import { Progress } from "@/components/ui/progress";
import { Slider } from "@/components/ui/slider";
import { EmptyState, ErrorState } from "@/components/ui/states";
import type { SweptValue } from "../../insights/previews/sweep";
import { SweepCurve } from "../../insights/previews/sweep-plot";
import type { PreviewResult } from "../../insights/previews/use-preview";
import { valueAt } from "../rule-editor/draft";
import { faultWithin, useConfigForm } from "../rule-editor/form-context";
import { isUsualStop, stopsWith } from "./stops";
import { describePatience, describeTradeOff, points } from "./trade-off";
import { type Curve, CURVE_DAYS, useCurve } from "./use-curve";

/** With fewer players than this, chance moves the points visibly. */
const FEW_PLAYERS = 300;

/** A value that the server would refuse counts as off, and its fault shows beside the slider. */
function patienceIn(config: unknown): SweptValue {
  const value = valueAt(config, ["patience", "pointsPerSecond"]);
  return typeof value === "number" && value > 0 && value <= LIMITS.rating && value;
}

export function PatienceSection({ queueId }: { queueId: string }): ReactNode {
  const { draft, base, faults, readOnly, set } = useConfigForm();
  const value = patienceIn(draft);
  // A value from the JSON form keeps its stop when the slider leaves it.
  const [written, setWritten] = useState(value);
  if (!isUsualStop(value) && value !== written) setWritten(value);
  const stops = stopsWith(patienceIn(base), written);
  const choose = (chosen: SweptValue): void =>
    set(["patience"], chosen === false ? undefined : { pointsPerSecond: chosen });

  const isValid = faults.every(({ path }) => path.startsWith("patience"));
  const curve = useCurve(queueId, draft, stops, isValid && !readOnly);
  const [point, off] = [value, false].map((one) => curve.result?.sweep?.points.find((each) => each.value === one));
  const isCurrent = isValid && !curve.outdated && !curve.error;
  const fault = faultWithin(faults, ["patience"]);
  const meaning =
    value === false
      ? "A match is made as soon as the rules allow one."
      : `A ticket waits a second longer if that is likely to bring an opponent ${points(value)} closer.`;

  return (
    <Card
      title="Patience"
      description="Holds a match back while a closer one is worth the wait, at any traffic. The rules below still hold."
      actions={
        curve.result && (
          <Button
            size="sm"
            icon={RefreshCw}
            busy={curve.progress !== null}
            disabled={!isValid}
            onClick={() => curve.redraw()}
          >
            Redraw
          </Button>
        )
      }
    >
      <div className={`grid grid-cols-1 gap-x-8 gap-y-4 ${readOnly ? "max-w-xl" : "lg:grid-cols-2"}`}>
        <div className="min-w-0 space-y-3">
          <Slider
            label="Price of waiting"
            stops={stops}
            value={value}
            describe={describePatience}
            ends={["Closer matches", "Shorter waits"]}
            error={fault}
            disabled={readOnly}
            onChange={choose}
          />
          <p className="text-muted">{meaning}</p>
          <p role="status" aria-label="What it costs and gains" className="min-h-10">
            {isCurrent && point && off && describeTradeOff(point, off)}
          </p>
          {curve.result && <SourceNote result={curve.result} />}
        </div>
        {!readOnly && (
          <div className="grid min-h-72 min-w-0 grid-cols-1 content-center">
            <CurveOrState curve={curve} isValid={isValid} value={value} onPick={choose} />
          </div>
        )}
      </div>
    </Card>
  );
}

interface CurveProps {
  curve: Curve;
  isValid: boolean;
  value: SweptValue;
  onPick: (value: SweptValue) => void;
}

function CurveOrState({ curve, isValid, value, onPick }: CurveProps): ReactNode {
  const swept = curve.result?.sweep?.points;
  if (!isValid) {
    return (
      <EmptyState icon={ChartSpline} title="The curve needs a valid draft">
        It is drawn again once the errors below are corrected.
      </EmptyState>
    );
  }
  if (curve.error)
    return <ErrorState title="The curve could not be drawn" error={curve.error} onRetry={curve.redraw} />;
  if (!swept || curve.outdated) {
    return (
      <div className="mx-auto w-full max-w-xs space-y-2 text-center text-muted">
        <p>{curve.queued ? "Waiting for another editor's curve…" : "Replaying traffic at each setting…"}</p>
        <Progress label="Drawing the curve" value={curve.progress || undefined} />
      </div>
    );
  }
  if (swept.every(({ matchedShare }) => matchedShare === 0)) {
    return (
      <EmptyState icon={ChartSpline} title="No matches to draw">
        These rules match nobody in this traffic, at any patience.
      </EmptyState>
    );
  }
  return (
    <SweepCurve
      besideSlider
      label="Wait against rating gap at each patience"
      points={swept}
      current={value}
      onPick={onPick}
    />
  );
}

function SourceNote({ result: { source, draft } }: { result: PreviewResult }): ReactNode {
  if (source.kind !== "history") {
    return (
      <Notice tone="warning" title="These figures are from made-up players">
        This queue had too few tickets in the last {CURVE_DAYS} days. {source.description}
      </Notice>
    );
  }
  return (
    <p className="text-xs text-muted">
      From a replay of this queue&apos;s latest {formatCount(draft.players, "arrival")}.
      {draft.players < FEW_PLAYERS && " That is few, so the curve is rough."}
    </p>
  );
}
