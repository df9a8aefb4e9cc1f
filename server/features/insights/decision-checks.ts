import { LIMITS } from "@/client/limits";
import {
  type DecisionDefinition,
  type Row,
  type SetAction,
  unreachableRows,
  valueToSet,
} from "@/server/core/insights/decision";
import { isPatience, ruleField, withRuleField } from "@/server/core/insights/rule-field";
import { unknownVariables, VARIABLES } from "@/server/core/insights/variables";
import { parseQueueConfig } from "@/server/core/queue-config";
import { type FieldIssue, Refusal } from "@/server/core/refusal";
import type { QueueCatalog } from "@/server/features/queues/catalog";

export interface Warning {
  row: number;
  message: string;
}

export interface Surroundings {
  catalog: QueueCatalog;
  webhookIds: readonly string[];
}

/** What would keep a decision's actions from working, as things stand. */
export function actionProblems(decision: DecisionDefinition, surroundings: Surroundings): FieldIssue[] {
  return decision.rows.flatMap((row, index) =>
    Object.entries(rowProblems(decision, row, surroundings)).flatMap(([action, message]) =>
      message ? [{ path: ["rows", index, action], message }] : [],
    ),
  );
}

function rowProblems(
  decision: DecisionDefinition,
  { set, publish, webhook }: Row,
  { catalog, webhookIds }: Surroundings,
): Record<string, string | false | undefined> {
  return {
    set: set && setProblem(decision, set, catalog),
    publish: publish && publishProblem(publish),
    webhook: webhook && !webhookIds.includes(webhook.id) && `There is no webhook "${webhook.id}".`,
  };
}

function setProblem({ bounds }: DecisionDefinition, set: SetAction, catalog: QueueCatalog): string | undefined {
  try {
    const queue = catalog.get(set.queue);
    const current = ruleField(queue.config, set);
    if (set.by !== undefined) {
      if (typeof current !== "number" && !isPatience(set))
        return `by needs a field that holds a number, and ${set.field} does not.`;
      if ((set.by > 0 ? bounds?.max : bounds?.min) === undefined) {
        return `by needs bounds.${set.by > 0 ? "max" : "min"}, or the value would move for ever.`;
      }
      if (isPatience(set) && set.by < 0 && (bounds?.min ?? 0) <= 0) return "Patience needs a bounds.min above 0.";
    }
    parseQueueConfig(withRuleField(queue.written, set, valueToSet(set, current, bounds)));
  } catch (error) {
    if (error instanceof Refusal) return error.message;
    throw error;
  }
}

function publishProblem({ message }: NonNullable<Row["publish"]>): string | undefined {
  if (Buffer.byteLength(JSON.stringify(message)) > LIMITS.eventBytes)
    return `The message may have at most ${LIMITS.eventBytes} bytes.`;
  const [unknown] = unknownVariables(message);
  if (unknown !== undefined) return `\${${unknown}} is not a variable. There are: ${VARIABLES.join(", ")}.`;
}

/** What is allowed, but probably not meant. `others` are the decisions that are switched on. */
export function warningsOf(
  decision: DecisionDefinition,
  others: readonly (DecisionDefinition & { id: string })[],
): Warning[] {
  const targetOf = ({ queue, rule, field }: SetAction): string => `${rule}.${field} in ${queue}`;
  const warnings = unreachableRows(decision.rows).map((row) => ({
    row,
    message: `Row ${row + 1} can never be reached: earlier rows take every value for which it holds.`,
  }));
  const seen = new Set<string>();
  for (const [row, { set }] of decision.rows.entries()) {
    if (!set) continue;
    const bounded = valueToSet(set, 0, decision.bounds);
    if (set.by === undefined && bounded !== set.value) {
      warnings.push({
        row,
        message: `Row ${row + 1} sets ${set.value}, which the bounds turn into ${String(bounded)}.`,
      });
    }
    const target = targetOf(set);
    if (seen.has(target)) continue;
    seen.add(target);
    for (const other of others) {
      if (other.dryRun || !other.rows.some((theirs) => theirs.set && targetOf(theirs.set) === target)) continue;
      warnings.push({ row, message: `The decision "${other.id}" also sets ${target}. The two may undo each other.` });
    }
  }
  return warnings;
}
