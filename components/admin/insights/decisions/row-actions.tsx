"use client";

import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { LIMITS } from "@/client/limits";
import { JsonField } from "@/components/ui/json-field";
import { ChoiceField, TextField } from "@/components/ui/text-field";
import { usualPatience } from "../../queues/patience/stops";
import { valueAt } from "../../queues/rule-editor/draft";
import { type Queue, useQueues } from "../../queues/use-queues";
import { useTRPC } from "../../shell/trpc";
import type { RowForm, SetForm } from "./decision-form";
import { isPatience, limitOptions, PATIENCE } from "./settable-fields";

interface ActionProps<Action> {
  action: Action;
  onChange: (action: Action) => void;
}

const HOW = [
  { value: "value", label: "Set to" },
  { value: "by", label: "Change by" },
];

/** No rule's id holds a space, so this cannot be taken for one. */
const PATIENCE_OPTION = { value: "the patience", label: "Patience" };
const OFF = "false";

function patienceActionFor({ id, effectiveConfig }: Queue): SetForm {
  const amount = String(effectiveConfig.patience?.pointsPerSecond ?? usualPatience(effectiveConfig.teams));
  return { queue: id, ...PATIENCE, how: "value", amount };
}

/**
 * Aims at a rule's first limit, at the value that it has now. Without `ruleId`, at the rule on ratings if there is one,
 * and at patience if there are no rules.
 */
export function setActionFor(queue: Queue | undefined, ruleId?: string): SetForm {
  const rules = queue?.effectiveConfig.rules ?? [];
  if (queue && (ruleId === PATIENCE_OPTION.value || rules.length === 0)) return patienceActionFor(queue);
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
  const Fields = isPatience(action) ? PatienceFields : RuleFields;
  return (
    <div className="grid grid-cols-2 gap-3 md:grid-cols-5">
      <ChoiceField
        label="Queue"
        className="max-md:col-span-2"
        options={options}
        value={action.queue}
        onChange={(id) =>
          onChange(isPatience(action) ? { ...action, queue: id } : setActionFor(queues.find((one) => one.id === id)))
        }
      />
      <ChoiceField
        label="Rule"
        options={queue ? [...queue.effectiveConfig.rules.map(({ id }) => id), PATIENCE_OPTION] : []}
        value={queue && isPatience(action) ? PATIENCE_OPTION.value : action.rule}
        onChange={(id) => onChange(setActionFor(queue, id))}
      />
      <Fields queue={queue} action={action} onChange={onChange} />
    </div>
  );
}

type FieldsProps = ActionProps<SetForm> & { queue: Queue | undefined };

function RuleFields({ queue, action, onChange }: FieldsProps): ReactNode {
  const rule = queue?.effectiveConfig.rules.find(({ id }) => id === action.rule);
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
    <>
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
    </>
  );
}

function PatienceFields({ queue, action, onChange }: FieldsProps): ReactNode {
  const now = `Now ${queue?.effectiveConfig.patience?.pointsPerSecond ?? "off"}.`;
  const isOff = action.how === "value" && action.amount === OFF;
  const choose = (how: string): void => {
    if (how === "off") return onChange({ ...action, how: "value", amount: OFF });
    const amount = isOff && queue ? patienceActionFor(queue).amount : action.amount;
    onChange({ ...action, how: how as SetForm["how"], amount });
  };
  return (
    <>
      <ChoiceField
        label="How"
        hint={isOff && now}
        options={[...HOW, { value: "off", label: "Switch off" }]}
        value={isOff ? "off" : action.how}
        onChange={choose}
      />
      {!isOff && (
        <TextField
          required
          type="number"
          className="col-span-2"
          label={action.how === "by" ? "Step" : "Value"}
          unit="points a second"
          hint={`${now} Fewer is more patient.`}
          value={action.amount}
          onChange={(amount) => onChange({ ...action, amount })}
        />
      )}
    </>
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
