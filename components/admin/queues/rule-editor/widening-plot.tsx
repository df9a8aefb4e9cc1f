"use client";

import type { ReactNode } from "react";
import { LineChart } from "@/components/ui/charts";
import { formatDuration, formatNumber } from "@/components/ui/format";
import type { FormField } from "@/server/core/rules/rule-type";
import { type Fields, listAt } from "./draft";
import { TEXT_FORMS } from "./text-forms";

type Stage = Fields & { afterSeconds: number };

/** The rule at the start, and after each step whose time is in order. */
function stagesOf(rule: Fields): Stage[] {
  const stages: Stage[] = [{ ...rule, afterSeconds: 0 }];
  for (const step of listAt(rule, ["expand"]) as Stage[]) {
    const last = stages.at(-1)!;
    if (typeof step.afterSeconds === "number" && step.afterSeconds >= last.afterSeconds)
      stages.push({ ...last, ...step });
  }
  return stages;
}

/** How a rule's limits change as the wait grows: a plot where they are numbers, else a list. */
export function WideningPlot({ rule, limits }: { rule: Fields; limits: FormField[] }): ReactNode {
  const stages = stagesOf(rule);
  if (stages.length === 1)
    return <p className="text-xs text-muted max-xl:hidden xl:mt-7">The same at every wait. Add a step to widen it.</p>;
  const plotted = limits.filter(({ key }) => stages.some((stage) => typeof stage[key] === "number"));
  if (plotted.length === 0) return <StageList stages={stages} limits={limits} />;

  const endSeconds = Math.ceil(stages.at(-1)!.afterSeconds * 1.3) || 60;
  const data = stages.flatMap((stage, index) => {
    const isOn = stage.enabled !== false;
    const values = Object.fromEntries(
      plotted.map(({ key }) => [key, isOn && typeof stage[key] === "number" ? stage[key] : null]),
    );
    return [stage.afterSeconds, stages[index + 1]?.afterSeconds ?? endSeconds].map((waitSeconds) => ({
      ...values,
      waitSeconds,
    }));
  });
  return (
    <LineChart
      label={`How ${String(rule.id)} widens`}
      unit={plotted[0]!.unit ?? String(rule.attribute ?? "")}
      height={136}
      data={data}
      series={plotted}
      x="waitSeconds"
      ticks={[...new Set(stages.map(({ afterSeconds }) => afterSeconds))]}
      formatX={(seconds) => `${formatNumber(seconds, 1)} s`}
      describeX={(seconds) => `After a wait of ${formatDuration(seconds)}`}
      markers={stages
        .filter(({ enabled }, index) => enabled === false && index > 0)
        .map(({ afterSeconds }) => ({ at: afterSeconds, label: "off" }))}
    />
  );
}

function StageList({ stages, limits }: { stages: Stage[]; limits: FormField[] }): ReactNode {
  const describe = (stage: Stage): string =>
    limits.map(({ key, form = "text" }) => TEXT_FORMS[form === "value" ? "text" : form].show(stage[key])).join(" ");
  return (
    <ol aria-label="As the wait grows" className="flex flex-wrap gap-1 text-xs">
      {stages.map((stage, index) => (
        <li
          key={index}
          className={`min-w-20 flex-1 border-t-4 pt-1.5 ${stage.enabled === false ? "" : "border-chart-1"}`}
        >
          <p className="text-muted">From {formatDuration(stage.afterSeconds)}</p>
          <p className="font-medium wrap-anywhere">{stage.enabled === false ? "Off" : describe(stage) || "On"}</p>
        </li>
      ))}
    </ol>
  );
}
