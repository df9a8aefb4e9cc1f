"use client";

import type { ReactNode } from "react";
import { Card } from "@/components/ui/card";
import { Switch } from "@/components/ui/checkbox";
import { PROVIDERS, SESSION_FIELDS } from "@/server/core/sessions";
import { useCan } from "../../shell/signed-in";
import { valueAt } from "./draft";
import { useConfigForm } from "./form-context";
import { FairPlay, Results } from "./results-settings";
import { ChoiceSetting, OwnFault, Row, SwitchSetting, TypedSetting } from "./settings";

/** Everything in a configuration that is not a rule, a team or an attribute. An empty field shows its default. */
export function QueueSettings(): ReactNode {
  return (
    <div className="grid grid-cols-1 gap-4 xl:grid-cols-2">
      <General />
      <Waiting />
      <ReadyCheck />
      <Cooldown />
      <Results />
      <FairPlay />
      <Rating />
      <Sessions />
    </div>
  );
}

function General(): ReactNode {
  return (
    <Card title="In the lobby">
      <div className="space-y-3">
        <TypedSetting path={["name"]} label="Queue name" form="text" placeholder="The queue's id" />
        <TypedSetting path={["description"]} label="Description" form="text" />
        <SwitchSetting
          path={["paused"]}
          label="Paused"
          hint="No matches form. Waiting players keep their place."
          fallback={false}
        />
      </div>
    </Card>
  );
}

function Waiting(): ReactNode {
  return (
    <Card title="Waiting">
      <Row>
        <TypedSetting
          path={["maxWaitSeconds"]}
          label="Longest wait"
          unit="s"
          placeholder={600}
          hint="Then the ticket expires."
        />
        <TypedSetting
          path={["disconnectGraceSeconds"]}
          label="Offline grace"
          unit="s"
          placeholder={30}
          hint="Time to reconnect."
        />
        <TypedSetting
          path={["startShortAfterSeconds"]}
          label="Start short after"
          unit="s"
          placeholder={30}
          hint="For smaller teams."
        />
        <ChoiceSetting
          path={["expandBy"]}
          label="Steps follow the wait of"
          wide
          fallback="oldest"
          options={[
            ["oldest", "The match's oldest ticket"],
            ["newest", "The match's newest ticket"],
          ]}
        />
      </Row>
    </Card>
  );
}

function ReadyCheck(): ReactNode {
  const { draft, base, readOnly, set } = useConfigForm();
  const isOn = draft.readyCheck !== false;
  const toggle = (on: boolean): void => set(["readyCheck"], on ? valueAt(base, ["readyCheck"]) || undefined : false);
  return (
    <Card title="Ready check">
      <div className="space-y-3">
        <Switch label="Ask players to accept each match" checked={isOn} onChange={toggle} disabled={readOnly} />
        {isOn && (
          <>
            <Row>
              <TypedSetting path={["readyCheck", "seconds"]} label="Time to answer" unit="s" placeholder={15} />
            </Row>
            <SwitchSetting
              path={["readyCheck", "punishTimeout"]}
              label="Silence earns a cooldown"
              hint="Declining always does."
              fallback={false}
            />
          </>
        )}
        <OwnFault path={["readyCheck"]} />
      </div>
    </Card>
  );
}

function Cooldown(): ReactNode {
  return (
    <Card title="Cooldown">
      <Row>
        <TypedSetting
          path={["cooldown", "seconds"]}
          label="Cooldown steps"
          form="numbers"
          unit="s"
          wide
          placeholder="60, 300, 1800"
          hint="For the first offence, the second, and so on. The last repeats; 0 is none."
        />
        <TypedSetting path={["cooldown", "resetAfterHours"]} label="Reset after" unit="h" placeholder={24} />
        <OwnFault path={["cooldown"]} />
      </Row>
    </Card>
  );
}

type RatingField = [key: string, label: string, fallback: number, hint?: string];

const GROWTH: RatingField = ["deviationPerDay", "Deviation growth", 0, "At 18, a year away takes 50 to 348."];

const RATING_FIELDS = new Map<unknown, RatingField[]>([
  [
    "elo",
    [
      ["k", "K-factor", 32],
      ["provisionalGames", "Provisional games", 0],
      ["provisionalK", "Provisional K", 64],
    ],
  ],
  [
    "glicko2",
    [["deviation", "Initial deviation", 350], ["volatility", "Volatility", 0.06], ["tau", "Tau", 0.5], GROWTH],
  ],
  ["openskill", [["deviation", "Initial deviation", 500], GROWTH]],
]);

function Rating(): ReactNode {
  const { draft, base, set } = useConfigForm();
  const systemOf = (config: unknown): unknown => valueAt(config, ["rating", "system"]) ?? "elo";
  // Each system has fields of its own, so only the initial rating carries over.
  const choose = (system: unknown): void => {
    const initial = valueAt(draft, ["rating", "initial"]);
    set(
      ["rating"],
      system === systemOf(base) ? valueAt(base, ["rating"]) : { system, ...(initial !== undefined && { initial }) },
    );
  };
  return (
    <Card title="Rating">
      <Row>
        <ChoiceSetting
          path={["rating", "system"]}
          label="Rating system"
          fallback="elo"
          onChoose={choose}
          options={[
            ["elo", "Elo"],
            ["glicko2", "Glicko-2"],
            ["openskill", "OpenSkill"],
            ["none", "None"],
          ]}
        />
        <TypedSetting path={["rating", "initial"]} label="Initial rating" placeholder={1500} />
        {RATING_FIELDS.get(systemOf(draft))?.map(([key, label, fallback, hint]) => (
          <TypedSetting key={key} path={["rating", key]} label={label} placeholder={fallback} hint={hint} />
        ))}
        <OwnFault path={["rating"]} />
      </Row>
    </Card>
  );
}

function Sessions(): ReactNode {
  const { draft } = useConfigForm();
  const adminOnly = useCan("admin") ? {} : { disabled: true, hint: "Only an admin can set it." };
  const provider = PROVIDERS.get(String(valueAt(draft, ["session", "provider"]) ?? "local"));
  // Another provider's field stays for as long as it has a value, so that it can be cleared.
  const fields = SESSION_FIELDS.filter(
    (field) => (provider?.fields.includes(field) ?? true) || valueAt(draft, ["session", field.key]) !== undefined,
  );
  return (
    <Card title="Sessions">
      <div className="space-y-3">
        <Row>
          <ChoiceSetting
            path={["session", "provider"]}
            label="Session provider"
            fallback="local"
            options={[...PROVIDERS].map(([name, { label }]) => [name, label])}
          />
          <OwnFault path={["session"]} />
        </Row>
        {fields.map(({ key, label }) => (
          <TypedSetting key={key} path={["session", key]} label={label} form="text" {...(key === "url" && adminOnly)} />
        ))}
      </div>
    </Card>
  );
}
