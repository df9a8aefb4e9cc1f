"use client";

import { useQuery } from "@tanstack/react-query";
import { Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { Badge } from "@/components/ui/badge";
import { IconButton } from "@/components/ui/button";
import { type Column, DataTable } from "@/components/ui/data-table";
import { Dialog } from "@/components/ui/dialog";
import { Time } from "@/components/ui/time";
import { useCan } from "../../shell/signed-in";
import { LIVE, useTRPC } from "../../shell/trpc";
import { type EventType, Example } from "./metric-dialog";

const COLUMNS: Column<EventType>[] = [
  { header: "Event", cell: ({ type }) => <code className="text-xs">{type}</code> },
  {
    header: "Source",
    secondary: true,
    cell: ({ builtIn }) => (builtIn ? <Badge>Built in</Badge> : <Badge tone="accent">Custom</Badge>),
  },
  {
    header: "Fields",
    secondary: true,
    cell: ({ fields }) => <span className="wrap-anywhere text-muted">{fields.join(", ")}</span>,
  },
  { header: "Latest", align: "right", cell: ({ latest }) => <Time at={latest?.at} /> },
];

export function EventTypes({ onMeasure }: { onMeasure: (event: string) => void }): ReactNode {
  const query = useQuery(useTRPC().events.types.queryOptions(undefined, LIVE));
  const [shown, setShown] = useState<EventType>();
  const measure: Column<EventType> = {
    header: "Actions",
    hideHeader: true,
    align: "right",
    cell: ({ type }) => <IconButton icon={Plus} label={`New metric of ${type}`} onClick={() => onMeasure(type)} />,
  };
  return (
    <>
      <DataTable
        label="Event types"
        title="Event types"
        description={`Add your own with POST /api/v1/events or a channel mapping. Events are kept for ${LIMITS.eventRetentionDays} days.`}
        query={query}
        columns={useCan("operate") ? [...COLUMNS, measure] : COLUMNS}
        rowKey={({ type }) => type}
        onOpen={setShown}
      />
      {shown && (
        <Dialog title={shown.type} onClose={() => setShown(undefined)}>
          <Example type={shown} />
        </Dialog>
      )}
    </>
  );
}
