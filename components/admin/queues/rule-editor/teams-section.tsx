"use client";

import type { ReactNode } from "react";
import { LIMITS } from "@/client/limits";
import { Card } from "@/components/ui/card";
import { type Fields, listAt } from "./draft";
import { useConfigForm } from "./form-context";
import { AddButton, OwnFault, RemoveButton, Row, TypedSetting } from "./settings";

export function TeamsSection(): ReactNode {
  const teams = listAt(useConfigForm().draft, ["teams"]) as Fields[];
  const added = { name: `Team ${teams.length + 1}`, size: teams.at(-1)?.size ?? 1 };
  return (
    <Card
      title="Teams"
      description="A team starts below full size only once the wait for a short start has passed."
      actions={
        <AddButton path={["teams"]} item={added} most={LIMITS.playersPerMatch}>
          Add team
        </AddButton>
      }
    >
      <div className="space-y-3">
        {teams.map((team, index) => (
          <div key={index} role="group" aria-label={`Team ${index + 1}`} className="flex gap-1">
            <Row>
              <TypedSetting path={["teams", index, "name"]} label="Team name" form="text" />
              <TypedSetting path={["teams", index, "count"]} label="Teams like this" placeholder={1} />
              <TypedSetting path={["teams", index, "size"]} label="Size" unit="players" />
              <TypedSetting
                path={["teams", index, "minSize"]}
                label="Smallest size"
                unit="players"
                placeholder={String(team.size ?? "")}
              />
              <OwnFault path={["teams", index]} />
            </Row>
            {teams.length > 1 && (
              <RemoveButton path={["teams", index]} label={`Remove team ${index + 1}`} className="mt-6" />
            )}
          </div>
        ))}
        <OwnFault path={["teams"]} />
      </div>
    </Card>
  );
}
