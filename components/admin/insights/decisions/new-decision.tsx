"use client";

import { skipToken, useQuery } from "@tanstack/react-query";
import { useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import { ButtonLink } from "@/components/ui/button";
import { Dialog } from "@/components/ui/dialog";
import { Loaded } from "@/components/ui/states";
import { ChoiceField } from "@/components/ui/text-field";
import { useQueues } from "../../queues/use-queues";
import { adminPath } from "../../shell/links";
import { PageHeader } from "../../shell/page-header";
import { useTRPC } from "../../shell/trpc";
import { DecisionEditor } from "./decision-editor";
import { BLANK } from "./decision-form";

export const BACK = { href: "/admin/decisions", label: "Decisions" };

/** Leads to the editor, so that nothing acts before it has been read. */
export function TemplateDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { queues, options } = useQueues();
  const [chosen, setChosen] = useState<string>();
  const rated = queues.find(
    ({ status, effectiveConfig }) =>
      status !== "archived" && effectiveConfig.rules.some(({ type }) => type === "spread"),
  );
  const queue = chosen ?? rated?.id ?? options[0]?.value ?? "";
  const query = useQuery(useTRPC().decisions.templates.queryOptions(queue ? { queue } : skipToken));
  const choice = (title: string, description: string, search: Record<string, string>): ReactNode => (
    <li key={title} className="flex items-center gap-3 p-3">
      <div className="min-w-0 flex-1">
        <p className="font-medium">{title}</p>
        <p className="text-[13px] text-muted">{description}</p>
      </div>
      <ButtonLink size="sm" aria-label={`Use: ${title}`} href={`${BACK.href}?${new URLSearchParams(search)}`}>
        Use
      </ButtonLink>
    </li>
  );
  return (
    <Dialog
      title="New decision"
      description="Choose where to start. You can change everything before it is saved."
      onClose={onClose}
    >
      <ChoiceField
        label="Queue"
        hint={query.data?.length === 0 && "The templates move a spread rule on rating, and this queue has none."}
        options={options}
        value={queue}
        onChange={setChosen}
      />
      <ul className="divide-y rounded-lg border">
        {query.data?.map(({ title, description, decision }) => choice(title, description, { new: decision.id, queue }))}
        {choice("An empty table", "Pick any metric, and write the rows yourself.", { new: "blank" })}
      </ul>
    </Dialog>
  );
}

/** The editor for a decision that is not saved yet. `template` names one of the queue's templates by its decision's id. */
export function NewDecision({
  template,
  queue,
  takenIds,
}: {
  template: string;
  queue: string;
  takenIds: string[];
}): ReactNode {
  const router = useRouter();
  const query = useQuery(useTRPC().decisions.templates.queryOptions(queue ? { queue } : skipToken));
  const [taken] = useState(takenIds);
  const editor = (templates: NonNullable<typeof query.data>): ReactNode => {
    const found = templates.find(({ decision }) => decision.id === template);
    return (
      <DecisionEditor
        start={found ? { name: found.title, ...found.decision } : BLANK}
        creating={{ takenIds: taken, metric: found?.metric }}
        onSaved={({ id }) => router.replace(adminPath("decisions", id))}
      />
    );
  };
  return (
    <>
      <PageHeader title="New decision" back={BACK} />
      {queue ? <Loaded query={query}>{editor}</Loaded> : editor([])}
    </>
  );
}
