"use client";

import { Plus, Scale } from "lucide-react";
import type { ReactNode } from "react";
import { LIMITS } from "@/client/limits";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Menu, MenuItem } from "@/components/ui/menu";
import { EmptyState } from "@/components/ui/states";
import { type AnyRuleType, RULE_TYPES } from "@/server/core/rules";
import { type Fields, listAt, type Path, valueAt } from "./draft";
import { faultWithin, useConfigForm } from "./form-context";
import { attributesFor, newRule } from "./new-rule";
import { AddButton, ChoiceSetting, OwnFault, RemoveButton, Row, SwitchSetting, TypedSetting } from "./settings";
import { WideningPlot } from "./widening-plot";

const UNCHANGED = "No change";
const STEP_SECONDS = 15;

export function RulesSection(): ReactNode {
  const { draft, readOnly, set } = useConfigForm();
  const rules = listAt(draft, ["rules"]) as Fields[];
  const addMenu = (
    <Menu
      trigger={
        <Button size="sm" icon={Plus} disabled={rules.length >= LIMITS.rulesPerQueue}>
          Add rule
        </Button>
      }
    >
      {[...RULE_TYPES].map(([type, { name, holds }]) => (
        <MenuItem key={type} onSelect={() => set(["rules", rules.length], newRule(type, draft))}>
          <span>
            {name} <span className="block text-xs text-muted">{holds}</span>
          </span>
        </MenuItem>
      ))}
    </Menu>
  );
  return (
    <Card
      flush
      title="Rules"
      description="Every rule that is on must hold. A weight also makes the matcher prefer closer matches inside the limit."
      actions={!readOnly && addMenu}
    >
      {rules.length === 0 && (
        <EmptyState icon={Scale} title="No rules">
          Anybody can be matched with anybody.
        </EmptyState>
      )}
      <div className="divide-y">
        {rules.map((rule, index) => (
          <RuleForm key={index} rule={rule} path={["rules", index]} />
        ))}
      </div>
    </Card>
  );
}

interface RuleProps {
  rule: Fields;
  path: Path;
  type: AnyRuleType;
}

function RuleForm({ rule, path }: Omit<RuleProps, "type">): ReactNode {
  const { faults } = useConfigForm();
  const type = RULE_TYPES.get(String(rule.type));
  const name = String(rule.id ?? "");
  const steps = listAt(rule, ["expand"]) as Fields[];
  return (
    <div role="group" aria-label={`Rule ${name}`} className="space-y-3 p-4 pt-3">
      <div className="flex min-h-8 flex-wrap items-center gap-x-2">
        <h3 className="font-semibold wrap-anywhere">{name}</h3>
        <Badge tone={rule.enabled === false ? "neutral" : "accent"}>{type?.name ?? "Unknown type"}</Badge>
        <p className="text-[13px] text-muted max-md:order-last max-md:w-full">
          {type?.holds ?? faultWithin(faults, [...path, "type"])}
        </p>
        <div className="ml-auto flex items-center gap-2">
          <SwitchSetting path={[...path, "enabled"]} label="On" fallback />
          <RemoveButton path={path} label={`Remove rule ${name}`} />
        </div>
      </div>
      <OwnFault path={path} />
      {type && (
        <div className="grid grid-cols-1 gap-x-8 gap-y-4 xl:grid-cols-[minmax(0,1fr)_19rem]">
          <div className="space-y-3">
            <RuleFields rule={rule} path={path} type={type} />
            {steps.map((_, index) => (
              <StepForm key={index} rule={rule} path={[...path, "expand", index]} type={type} number={index + 1} />
            ))}
            <AddButton path={[...path, "expand"]} item={newStep(rule, type)} most={LIMITS.stepsPerRule}>
              Add step
            </AddButton>
          </div>
          <WideningPlot rule={rule} limits={type.fields.filter(({ fixed }) => !fixed)} />
        </div>
      )}
    </div>
  );
}

function RuleFields({ rule, path, type }: RuleProps): ReactNode {
  const attributes = attributesFor(type, useConfigForm().draft);
  return (
    <Row>
      <TypedSetting path={[...path, "id"]} label="Rule id" form="text" />
      {type.reads && (
        <ChoiceSetting
          path={[...path, "attribute"]}
          label="Attribute"
          hint={attributes.length === 0 ? `Add a ${type.reads[0]} attribute below.` : undefined}
          options={attributes.map((name) => [name, name])}
        />
      )}
      <OwnFields rule={rule} path={path} type={type} />
      <TypedSetting path={[...path, "weight"]} label="Weight" placeholder="None" />
    </Row>
  );
}

function OwnFields({ rule, path, type, inStep }: RuleProps & { inStep?: boolean }): ReactNode {
  const choices = listAt(useConfigForm().draft, ["attributes", String(rule.attribute), "values"]).map(String);
  const fields = type.fields.filter(({ fixed }) => !(inStep && fixed));
  return fields.map(({ key, label, form, options, unit, placeholder }) => {
    const setting = { path: [...path, key], label };
    if (options || (form === "value" && choices.length > 0)) {
      const offered = options ? Object.entries(options) : choices.map((choice) => [choice, choice] as const);
      if (inStep) return <ChoiceSetting key={key} {...setting} options={[[undefined, UNCHANGED], ...offered]} />;
      return <ChoiceSetting key={key} {...setting} options={offered} fallback={options && offered[0]![0]} />;
    }
    const typed = { form: form === "value" ? "number" : form, unit, wide: form === "slots" } as const;
    return <TypedSetting key={key} {...setting} {...typed} placeholder={inStep ? UNCHANGED : placeholder} />;
  });
}

function StepForm({ number, ...props }: RuleProps & { number: number }): ReactNode {
  const { path } = props;
  return (
    <div role="group" aria-label={`Step ${number}`} className="flex gap-1 rounded-md border bg-canvas py-2 pr-1 pl-3">
      <Row>
        <TypedSetting path={[...path, "afterSeconds"]} label="After waiting" unit="s" />
        <OwnFields {...props} inStep />
        <TypedSetting path={[...path, "weight"]} label="Weight" placeholder={UNCHANGED} />
        <ChoiceSetting
          path={[...path, "enabled"]}
          label="Switch the rule"
          options={[
            [undefined, UNCHANGED],
            [false, "Off"],
            [true, "On"],
          ]}
        />
        <OwnFault path={path} />
      </Row>
      <RemoveButton path={path} label={`Remove step ${number}`} className="mt-6" />
    </div>
  );
}

/** A little later than the last step, and twice as wide; a limit that does not double is switched off instead. */
function newStep(rule: Fields, type: AnyRuleType): Fields {
  const last = Object.assign({ ...rule }, ...listAt(rule, ["expand"])) as Fields;
  const afterSeconds = (Number(last.afterSeconds) || 0) + STEP_SECONDS;
  const max = type.fields.some(({ key }) => key === "max") && valueAt(last, ["max"]);
  return typeof max === "number" ? { afterSeconds, max: max * 2 } : { afterSeconds, enabled: false };
}
