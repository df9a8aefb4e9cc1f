"use client";

import { useQuery } from "@tanstack/react-query";
import { ChevronDown } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { useUrlFilters } from "@/components/ui/filters";
import { Notice } from "@/components/ui/notice";
import { Loaded } from "@/components/ui/states";
import { Tabs } from "@/components/ui/tabs";
import { toastError } from "@/components/ui/toast";
import { BotsButton } from "../bots/bots-button";
import { Problems } from "../insights/overview/problems";
import { useRouteParam } from "../shell/links";
import { PageHeader } from "../shell/page-header";
import { useCan } from "../shell/signed-in";
import { LIVE, type Outputs, useTRPC } from "../shell/trpc";
import { QueueOffers } from "./offers/queue-offers";
import { QueueActions, useQueueChange } from "./queue-actions";
import { QueueHistory } from "./queue-history";
import { formatTeams, QueueStatus, type QueueSummary } from "./queue-labels";
import { QueueNow } from "./queue-now";
import type { Fields } from "./rule-editor/draft";
import { RuleEditor } from "./rule-editor/rule-editor";
import { useDraft } from "./rule-editor/use-draft";

const BACK = { href: "/admin/queues", label: "Queues" };

export function QueuePage(): ReactNode {
  const id = useRouteParam("id");
  const query = useQuery(useTRPC().queues.get.queryOptions({ id }, LIVE));
  return (
    <>
      {!query.data && <PageHeader title={id} back={BACK} />}
      <Loaded query={query}>{(queue) => <LoadedQueue key={id} queue={queue} />}</Loaded>
    </>
  );
}

function LoadedQueue({
  queue: { id, status, version, config, effectiveConfig },
}: {
  queue: Outputs["queues"]["get"];
}): ReactNode {
  const [{ tab }, setFilters] = useUrlFilters({ tab: "now" });
  const summary = { id, status, name: effectiveConfig.name ?? id, paused: effectiveConfig.paused };
  const latest = { version, config };
  const editing = useDraft(id, latest);
  const edit = (changes: Fields): void => {
    editing.replace({ ...editing.draft, ...changes });
    setFilters({ tab: "rules" });
  };
  return (
    <>
      <PageHeader
        title={summary.name}
        back={BACK}
        badges={<QueueStatus queue={summary} />}
        description={
          <>
            <code className="text-[13px]">{id}</code> · {formatTeams(effectiveConfig.teams)} · version {version}
          </>
        }
        actions={
          <>
            <BotsButton queue={summary} />
            <QueueActions
              queue={summary}
              trigger={
                <Button>
                  Manage <ChevronDown aria-hidden />
                </Button>
              }
            />
          </>
        }
      />
      <Problems queueId={id} />
      <StatusNotice queue={summary} />
      <Tabs
        label="Queue"
        value={tab}
        onChange={(chosen) => setFilters({ tab: chosen })}
        tabs={[
          {
            id: "now",
            label: "Now",
            content: (
              <>
                {status !== "archived" && <QueueOffers queueId={id} config={effectiveConfig} onEdit={edit} />}
                <QueueNow queueId={id} />
              </>
            ),
          },
          {
            id: "rules",
            label: "Rules and settings",
            content: <RuleEditor queueId={id} latest={latest} editing={editing} />,
          },
          { id: "history", label: "History", content: <QueueHistory queueId={id} latest={latest} /> },
        ]}
      />
    </>
  );
}

function StatusNotice({ queue }: { queue: QueueSummary }): ReactNode {
  const apply = useQueueChange(queue);
  const canOperate = useCan("operate");
  const undo = (change: "open" | "resume", label: string): ReactNode =>
    canOperate && (
      <Button size="sm" onClick={() => apply(change).catch(toastError)}>
        {label}
      </Button>
    );
  if (queue.status === "archived")
    return <Notice actions={undo("open", "Reopen")}>This queue is archived, so players cannot see or join it.</Notice>;
  return (
    <>
      {queue.status === "draining" && (
        <Notice tone="warning" actions={undo("open", "Reopen")}>
          This queue takes no new tickets.
        </Notice>
      )}
      {queue.paused && (
        <Notice tone="warning" actions={undo("resume", "Resume")}>
          No matches form while this queue is paused. Waiting players keep their place.
        </Notice>
      )}
    </>
  );
}
