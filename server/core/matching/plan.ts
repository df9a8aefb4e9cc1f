import { RATING, type AttributeDeclarations } from "../attributes-schema";
import type { QueueConfig } from "../queue-config";
import { RULE_TYPES, typeOf, type Rule } from "../rules";
import { limitsOverTime, ruleAfter } from "../rules/limits-over-time";
import { layoutOf, type Layout } from "./layout";
import type { PoolPlan } from "./pool";

/** A rule as it stands at each stage, with what its cost is multiplied by. */
export interface PlannedRule {
  stages: readonly Rule[];
  weights: readonly number[];
}

/**
 * All that can be worked out from a configuration alone. Time is cut into stages: a new one starts at every `expand`
 * step, and when short starts become allowed.
 */
export interface Plan extends PoolPlan {
  byNewest: boolean;
  /** The first stage at which a match may be below full size; Infinity when teams have no `minSize`. */
  shortStage: number;
  rules: readonly PlannedRule[];
}

/** Small enough to settle only what the operator's weights leave equal. */
export const TIE_BREAK_WEIGHT = 0.001;

const plans = new WeakMap<QueueConfig, Plan>();

export function planOf(config: QueueConfig): Plan {
  let plan = plans.get(config);
  if (!plan) plans.set(config, (plan = buildPlan(config)));
  return plan;
}

function buildPlan(config: QueueConfig): Plan {
  const layout = layoutOf(config);
  const rules = config.rules.filter((rule) => limitsOverTime(rule).some((step) => step.rule.enabled));
  const shortSeconds = layout.minPlayers < layout.maxPlayers ? [config.startShortAfterSeconds] : [];
  const steps = rules.flatMap((rule) =>
    (rule.expand ?? []).map(({ afterSeconds, weight }) => ({
      afterSeconds,
      changesMatch: !typeOf(rule).ownWait || weight !== undefined,
    })),
  );
  const matchSeconds = [
    0,
    ...shortSeconds,
    ...steps.filter((step) => step.changesMatch).map((step) => step.afterSeconds),
  ];
  const stageSeconds = [...new Set([...matchSeconds, ...steps.map((step) => step.afterSeconds)])].sort((a, b) => a - b);
  return {
    layout,
    attributes: config.attributes,
    scales: scalesRead(rules, config.attributes),
    byNewest: config.expandBy === "newest",
    stageSeconds,
    matchStage: stageSeconds.map((seconds) =>
      stageSeconds.findLastIndex((at) => at <= seconds && matchSeconds.includes(at)),
    ),
    shortStage: shortSeconds.length > 0 ? stageSeconds.indexOf(config.startShortAfterSeconds) : Infinity,
    rules: weigh(stageRules([...rules, ...implicitPreferences(rules, layout)], stageSeconds)),
  };
}

function scalesRead(rules: readonly Rule[], attributes: AttributeDeclarations): string[] {
  const read = rules.flatMap((rule) => ("attribute" in rule ? [rule.attribute] : []));
  return [RATING, ...new Set(read.filter((name) => ["number", "choice"].includes(attributes[name]?.type ?? "")))];
}

/** Close ratings and even teams are preferred even where no rule asks for them. Switched off, these limit nothing. */
function implicitPreferences(rules: readonly Rule[], layout: Layout): Rule[] {
  return [...RULE_TYPES].flatMap(([type, { preference }]) => {
    const own = rules.filter((rule) => rule.type === type);
    const fields = preference?.(own, layout);
    return fields ? ({ ...fields, id: "", type, enabled: false } as Rule) : [];
  });
}

function stageRules(rules: readonly Rule[], stageSeconds: readonly number[]): Rule[][] {
  const staged: Rule[][] = [];
  for (const rule of rules) {
    const earlier = staged.findLast(([first]) => first!.type === rule.type);
    staged.push(
      stageSeconds.map((seconds, stage) => {
        const current = ruleAfter(rule, seconds);
        return (earlier && typeOf(rule).combine?.(earlier[stage]!, current)) ?? current;
      }),
    );
  }
  return staged;
}

/** A type with a `preference` counts without a weight too: in full if no rule has one, else only to break ties. */
function weigh(staged: readonly Rule[][]): PlannedRule[] {
  const anyWeight = staged.flat().some((rule) => rule.weight);
  const writtenTypes = staged.flatMap(([rule]) => (rule!.id === "" ? [] : rule!.type));
  const weightOf = (rule: Rule): number => {
    if (rule.weight || !typeOf(rule).preference) return rule.weight ?? 0;
    return anyWeight || (rule.id === "" && writtenTypes.includes(rule.type)) ? TIE_BREAK_WEIGHT : 1;
  };
  return staged.map((stages) => ({ stages, weights: stages.map(weightOf) }));
}
