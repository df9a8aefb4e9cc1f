"use client";

import type { ReactNode } from "react";
import { Card } from "@/components/ui/card";
import { valueAt } from "./draft";
import { useConfigForm } from "./form-context";
import { ChoiceSetting, Row, SwitchSetting, TypedSetting } from "./settings";

const RESULT_HINTS = new Map<unknown, string>([
  ["players", "Any two reports that differ make a dispute."],
  ["majority", "More than half, with one from each team."],
  ["server", "Players cannot report."],
]);

export function Results(): ReactNode {
  const { draft } = useConfigForm();
  const results = valueAt(draft, ["results"]) ?? "players";
  return (
    <Card title="Results">
      <Row>
        <ChoiceSetting
          path={["results"]}
          label="Who decides results"
          wide
          fallback="players"
          hint={RESULT_HINTS.get(results)}
          options={[
            ["players", "Players who agree, or the server"],
            ["majority", "Most players, or the server"],
            ["server", "The server only"],
          ]}
        />
        <TypedSetting
          path={["reportGraceSeconds"]}
          label="Time to contest"
          unit="s"
          placeholder={60}
          hint="For those who left. Then a report stands."
        />
        <TypedSetting path={["maxMatchSeconds"]} label="Longest match" unit="s" placeholder={3600} />
      </Row>
    </Card>
  );
}

export function FairPlay(): ReactNode {
  return (
    <Card title="Fair play">
      <div className="space-y-3">
        <SwitchSetting
          path={["punishLeavers"]}
          label="Leaving earns a cooldown"
          hint="For the first to leave a match that has no report."
          fallback={false}
        />
        <SwitchSetting
          path={["guests"]}
          label="Guests may play"
          hint="Anybody can make a new guest, free of bans and cooldowns."
          fallback
        />
        <Row>
          <ChoiceSetting
            path={["privateMatches"]}
            label="Matches by private code"
            wide
            fallback="rated"
            hint="Rated ones let friends hand each other points."
            options={[
              ["rated", "Rated"],
              ["unrated", "Unrated"],
              ["refused", "Refused"],
            ]}
          />
        </Row>
      </div>
    </Card>
  );
}
