"use client";

import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { LIMITS } from "@/client/limits";
import { JsonField } from "@/components/ui/json-field";
import { ChoiceField, TextField } from "../metrics/text-field";
import { type Queue, useQueues } from "../metrics/use-queues";
import { valueAt } from "../rule-editor/draft";
import { useTRPC } from "../trpc";
import type { RowForm, SetForm } from "./decision-form";
import { limitOptions } from "./settable-fields";

interface ActionProps<Action> {
  action: Action;
  onChange: (action: Action) => void;
}

const HOW = [
  { value: "value", label: "Set to" },
  { value: "by", label: "Change by" },
];

/** Aims at a rule's first limit, at the value that it has now. Without `ruleId`, at the rule on ratings if there is one. */
export function setActionFor(queue: Queue | undefined, ruleId?: string): SetForm {
  const rules = queue?.effectiveConfig.rules ?? [];
  const rule = rules.find(({ id, type }) => (ruleId ? id === ruleId : type === "spread")) ?? rules[0];
  const field = rule ? limitOptions(rule)[0]!.value : "";
  return {
    queue: queue?.id ?? "",
    rule: rule?.id ?? "",
    field,
    how: "value",
    amount: String(valueAt(rule, [field]) ?? ""),
  };
}

export function SetAction({ action, onChange }: ActionProps<SetForm>): ReactNode {
  const { queues, options } = useQueues();
  const queue = queues.find(({ id }) => id === action.queue);
  const rules = queue?.effectiveConfig.rules ?? [];
  const rule = rules.find(({ id }) => id === action.rule);
  const fields = rule ? [...limitOptions(rule), { value: "enabled", label: "Enabled" }] : [];
  const current = valueAt(rule, [action.field]);
  const isSwitch = action.field === "enabled";
  const amount = {
    label: action.how === "by" ? "Step" : "Value",
    hint: current === undefined ? undefined : `Now ${String(current)}`,
    value: action.amount,
    onChange: (typed: string) => onChange({ ...action, amount: typed }),
  };
  return (
    <div className="grid grid-cols-2 gap-3 md:grid-cols-5">
      <ChoiceField
        label="Queue"
        className="max-md:col-span-2"
        options={options}
        value={action.queue}
        onChange={(id) => onChange(setActionFor(queues.find((one) => one.id === id)))}
      />
      <ChoiceField
        label="Rule"
        hint={queue && rules.length === 0 && "This queue has no rules."}
        options={rules.map(({ id }) => id)}
        value={action.rule}
        onChange={(id) => onChange(setActionFor(queue, id))}
      />
      <ChoiceField
        label="Field"
        options={fields}
        value={action.field}
        onChange={(field) => onChange({ ...action, field, how: "value", amount: String(valueAt(rule, [field]) ?? "") })}
      />
      <ChoiceField
        label="How"
        options={isSwitch ? HOW.slice(0, 1) : HOW}
        value={action.how}
        onChange={(how) => onChange({ ...action, how: how as SetForm["how"] })}
      />
      {isSwitch ? (
        <ChoiceField {...amount} options={["true", "false"]} />
      ) : (
        <TextField {...amount} required type={action.how === "by" || typeof current === "number" ? "number" : "text"} />
      )}
    </div>
  );
}

const VARIABLES = ["value", "samples", "metric", "decision", "threshold", "queue", "at"].map((name) => `\${${name}}`);

export function PublishAction({ action, onChange }: ActionProps<NonNullable<RowForm["publish"]>>): ReactNode {
  return (
    <div className="grid grid-cols-1 gap-3 md:grid-cols-5">
      <TextField
        required
        label="Channel"
        className="md:col-span-2"
        placeholder="announcements"
        maxLength={LIMITS.channelNameLength}
        value={action.channel}
        onChange={(channel) => onChange({ ...action, channel })}
      />
      <JsonField
        label="Message"
        className="md:col-span-3"
        rows={3}
        hint={`Any JSON. Its texts may hold ${VARIABLES.join(", ")}.`}
        value={action.message}
        onChange={(message) => onChange({ ...action, message })}
      />
    </div>
  );
}

export function WebhookAction({ action, onChange }: ActionProps<{ id: string }>): ReactNode {
  const { data: webhooks } = useQuery(useTRPC().webhooks.names.queryOptions());
  return (
    <ChoiceField
      label="Webhook"
      className="max-w-sm"
      hint={
        webhooks?.length === 0
          ? "There are none yet. An admin adds them under Webhooks."
          : "It is sent a decision.fired event with the metric's value."
      }
      options={(webhooks ?? []).map(({ id, name, enabled }) => ({
        value: id,
        label: enabled ? name : `${name} (off)`,
      }))}
      value={action.id}
      onChange={(id) => onChange({ id })}
    />
  );
}
