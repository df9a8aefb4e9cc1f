import { v7 as uuid } from "uuid";
import type { Actor } from "@/server/core/actor";
import { chooseRow, type Reading, type Row, type SetAction, valueToSet } from "@/server/core/insights/decision";
import { isPatience, ruleField, withRuleField } from "@/server/core/insights/rule-field";
import { fillVariables, type Variables } from "@/server/core/insights/variables";
import { parseQueueConfig } from "@/server/core/queue-config";
import { Refusal } from "@/server/core/refusal";
import type { Channels } from "@/server/features/channels";
import type { Foundation } from "@/server/features/play/foundation";
import type { Webhooks } from "@/server/features/webhooks";
import { audit } from "@/server/platform/audit";
import type { Transaction } from "@/server/platform/database";
import type { FailingRows } from "@/server/platform/failing-rows";
import type { Decision as DecisionRow } from "@/server/platform/generated/client";
import { type Decision, decisionFrom, type Evaluation } from "./decisions";
import type { Metrics } from "./metrics";

type Deps = Pick<Foundation, "database" | "clock" | "queues"> & {
  metrics: Metrics;
  channels: Channels;
  webhooks: Webhooks;
};

/** One row of one decision, about to act. */
interface Occasion {
  decision: Decision;
  actor: Actor;
  variables: Variables;
  /** Why it acts, for the audit log and the queue's history. */
  note: string;
  /** The same if a crash makes this evaluation happen again. */
  key: string;
  transaction: Transaction;
}

/** Evaluates every decision whose time has come. */
export async function decideDue(deps: Deps, failing: FailingRows): Promise<void> {
  const { prisma, pool } = deps.database;
  const now = deps.clock.now();
  const due = await pool.query<{ id: string }>(
    `SELECT id FROM decisions WHERE enabled AND "dueAt" <= $1 AND id <> ALL($2) ORDER BY id`,
    [now, failing.resting()],
  );
  // The row's lock keeps a node that has lost its job from acting too, and makes switching off wait for the action.
  const decide = (id: string): Promise<void> =>
    prisma.$transaction(async (transaction) => {
      const [row] = await transaction.$queryRaw<DecisionRow[]>`
        SELECT * FROM decisions WHERE id = ${id} AND enabled AND "dueAt" <= ${now} FOR UPDATE`;
      if (row) await evaluate(deps, transaction, row);
    });
  for (const { id } of due.rows) await failing.attempt(id, () => decide(id));
  if (due.rows.length > 0) deps.webhooks.wake();
}

async function evaluate(deps: Deps, transaction: Transaction, stored: DecisionRow): Promise<void> {
  const decision = decisionFrom(stored);
  const now = deps.clock.now();
  const metric = await deps.metrics.get(decision.metric);
  const reading = await deps.metrics.read(metric);
  const choice = chooseRow(
    decision,
    reading,
    stored.actedAt ? (now.getTime() - stored.actedAt.getTime()) / 1000 : Infinity,
  );
  const evaluation: Evaluation = { ...reading, at: now.toISOString(), row: null, outcome: "no_row", summary: null };

  if ("skipped" in choice) {
    evaluation.outcome = choice.skipped;
  } else {
    const row = decision.rows[choice.row] as Row;
    const variables = variablesOf(decision, row, reading, { at: evaluation.at, queue: metric.queue });
    const note = `${metric.id} was ${variables.value} (samples: ${reading.samples}), which is ${row.when.op} ${row.when.value}.`;
    const actor: Actor = { kind: "decision", id: decision.id, name: decision.name ?? decision.id };
    const key = `${decision.id}@${stored.dueAt.getTime()}`;
    Object.assign(
      evaluation,
      { row: choice.row },
      await act(deps, row, { decision, actor, variables, note, key, transaction }),
    );
    await recordFiring(transaction, decision, evaluation, row.set?.queue ?? null);
  }
  const acted = evaluation.outcome === "acted" || evaluation.outcome === "dry_run";
  const dueAt = new Date(now.getTime() + Math.round(decision.everySeconds * 1000));
  await transaction.decision.update({
    where: { id: decision.id },
    data: { dueAt, lastEvaluation: { ...evaluation }, actedAt: acted ? now : undefined },
  });
}

function variablesOf(
  decision: Decision,
  row: Row,
  { value, samples }: Reading,
  more: { at: string; queue?: string },
): Variables {
  return {
    value: Number(value?.toPrecision(6)),
    samples,
    metric: decision.metric,
    decision: decision.id,
    threshold: row.when.value,
    queue: row.set?.queue ?? more.queue ?? null,
    at: more.at,
  };
}

/** A dry run or a failure that only repeats the last one is not recorded again. */
async function recordFiring(
  transaction: Transaction,
  decision: Decision,
  evaluation: Evaluation,
  queueId: string | null,
): Promise<void> {
  const { at, value, samples, row, outcome, summary } = evaluation;
  const repeated = outcome === decision.lastEvaluation?.outcome && summary === decision.lastEvaluation.summary;
  if (summary === null || value === null || row === null || (repeated && outcome !== "acted")) return;
  await transaction.firing.create({
    data: {
      id: uuid(),
      decisionId: decision.id,
      metricId: decision.metric,
      queueId,
      at,
      value,
      samples,
      row,
      outcome,
      summary,
    },
  });
}

/** A row that sets a field does its other actions only when the field changes, so that it announces a change once. */
async function act(
  deps: Deps,
  { set, publish, webhook }: Row,
  occasion: Occasion,
): Promise<Pick<Evaluation, "outcome" | "summary">> {
  const done: string[] = [];
  try {
    const change = set && (await setField(deps, set, occasion));
    if (change === null) return { outcome: "unchanged", summary: null };
    if (change) done.push(change);
    if (publish) done.push(await publishMessage(deps, publish, occasion));
    if (webhook) done.push(await callWebhook(deps, webhook.id, occasion));
    return { outcome: occasion.decision.dryRun ? "dry_run" : "acted", summary: done.join(" ") };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { outcome: "failed", summary: [...done, error.message].join(" ") };
  }
}

/** Resolves to null if the field holds that value already. */
async function setField({ queues }: Deps, set: SetAction, { decision, actor, note }: Occasion): Promise<string | null> {
  const queue = (await queues.refresh()).get(set.queue);
  const current = ruleField(queue.config, set);
  const value = valueToSet(set, current, decision.bounds);
  if (value === current) return null;
  const config = withRuleField(queue.written, set, value);
  if (decision.dryRun) parseQueueConfig(config);
  else await queues.save(actor, queue.id, { config, ifVersion: queue.version, note });
  const shown = (one: unknown): string => (one === false && isPatience(set) ? "off" : String(one ?? "nothing"));
  return `Set ${set.rule}.${set.field} in ${queue.id} from ${shown(current)} to ${shown(value)}.`;
}

async function publishMessage(
  deps: Deps,
  { channel, message }: NonNullable<Row["publish"]>,
  occasion: Occasion,
): Promise<string> {
  const { decision, actor, variables, note, key, transaction } = occasion;
  if (!decision.dryRun) {
    const filled = fillVariables(message, variables);
    await deps.channels.publishAsServer(actor, { channel, message: filled, type: "decision", id: key });
    const target = { kind: "channel", id: channel };
    await audit(transaction, actor, deps.clock.now(), {
      action: "decision.publish",
      target,
      after: { message: filled },
      note,
    });
  }
  return `Published to ${channel}.`;
}

async function callWebhook(
  deps: Deps,
  webhookId: string,
  { decision, actor, variables, note, transaction }: Occasion,
): Promise<string> {
  if (!decision.dryRun) {
    const queued = await deps.webhooks.enqueue(transaction, { webhookId, type: "decision.fired", data: variables });
    if (!queued) throw new Refusal("not_found", `The webhook "${webhookId}" is gone or switched off.`);
    await audit(transaction, actor, deps.clock.now(), {
      action: "decision.call",
      target: { kind: "webhook", id: webhookId },
      note,
    });
  }
  return "Called its webhook.";
}
