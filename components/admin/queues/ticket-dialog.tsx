"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import Link from "next/link";
import { type ReactNode, useState } from "react";
import { Badge } from "@/components/ui/badge";
import { Button, ButtonLink } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { type Column, Table } from "@/components/ui/data-table";
import { ConfirmDialog, Dialog } from "@/components/ui/dialog";
import { errorBodyOf } from "@/components/ui/errors";
import { formatNumber, NONE } from "@/components/ui/format";
import { Notice } from "@/components/ui/notice";
import { Loaded } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import { toast } from "@/components/ui/toast";
import type { WaitingTicket } from "@/server/features/play/tickets/waiting-tickets";
import { adminPath } from "../shell/links";
import { useCan } from "../shell/signed-in";
import { LIVE, type Outputs, useTRPC } from "../shell/trpc";

/** Explaining reads the whole pool, so it is asked for less often than other views. */
const EXPLAIN_EVERY_MS = 5000;

export function partyName({ players }: WaitingTicket): string {
  return players.length > 1 ? `${players[0]!.name} and ${players.length - 1} more` : (players[0]?.name ?? "");
}

function listed(values: object, unit = ""): string {
  const text = (value: unknown): string => {
    if (Array.isArray(value)) return value.join(", ");
    return typeof value === "object" ? JSON.stringify(value) : String(value);
  };
  return (
    Object.entries(values)
      .map(([key, value]) => `${key}: ${text(value)}${unit}`)
      .join(" · ") || NONE
  );
}

const PLAYER_COLUMNS: Column<WaitingTicket["players"][number]>[] = [
  {
    header: "Player",
    cell: ({ id, name, bot }) => (
      <>
        <Link href={adminPath("players", id)} prefetch={false} className="link">
          {name}
        </Link>{" "}
        {bot && <Badge>Bot</Badge>}
      </>
    ),
  },
  { header: "Rating", cell: ({ rating }) => Math.round(rating), align: "right" },
  { header: "Attributes", cell: ({ attributes }) => listed(attributes) },
  { header: "Pings", cell: ({ latencies }) => listed(latencies, " ms") },
];

const RULE_COLUMNS: Column<Outputs["tickets"]["explain"]["rules"][number]>[] = [
  { header: "Rule", cell: ({ id }) => <span className="font-medium">{id}</span> },
  { header: "Excludes", cell: ({ excluded }) => formatNumber(excluded), align: "right" },
  { header: "Detail", cell: ({ message }) => <span className="text-muted">{message}</span>, secondary: true },
  { header: "Relaxes", cell: ({ relaxesAt }) => <Time at={relaxesAt} />, align: "right" },
];

const ENDINGS = {
  proposed: "has been offered a match",
  matched: "has been matched",
  cancelled: "has left the queue",
  expired: "has expired",
};

export function TicketDialog({ ticket, onClose }: { ticket: WaitingTicket; onClose: () => void }): ReactNode {
  const trpc = useTRPC();
  const { status = "waiting", matchId } = useQuery(trpc.tickets.get.queryOptions({ id: ticket.id }, LIVE)).data ?? {};
  const remove = useMutation(trpc.tickets.cancel.mutationOptions());
  const [removing, setRemoving] = useState(false);
  const canRemove = useCan("moderate") && (status === "waiting" || status === "proposed");

  const confirmRemoval = async (note: string | undefined): Promise<void> => {
    const after = await remove.mutateAsync({ id: ticket.id, note });
    toast(after.status === "matched" ? "The ticket had been matched already" : "The ticket was removed");
    onClose();
  };

  return (
    <Dialog
      wide
      title={`Ticket of ${partyName(ticket)}`}
      description={
        <>
          Joined <Time at={ticket.since} /> · <code className="text-xs">{ticket.id}</code>
        </>
      }
      onClose={onClose}
    >
      {status === "waiting" ? (
        <Explanation ticketId={ticket.id} />
      ) : (
        <Notice
          actions={
            matchId && (
              <ButtonLink size="sm" href={adminPath("matches", matchId)}>
                Open the match
              </ButtonLink>
            )
          }
        >
          This ticket {ENDINGS[status]}.
        </Notice>
      )}
      <Card flush>
        <Table label="Players on the ticket" rows={ticket.players} columns={PLAYER_COLUMNS} rowKey={({ id }) => id} />
      </Card>
      {Object.keys(ticket.filters).length > 0 && (
        <p className="wrap-anywhere">
          <span className="text-muted">Asks of the others:</span> {listed(ticket.filters)}
        </p>
      )}
      <div className="flex justify-end gap-2">
        <Button onClick={onClose}>Done</Button>
        {canRemove && (
          <Button variant="danger" onClick={() => setRemoving(true)}>
            Remove ticket
          </Button>
        )}
      </div>
      {removing && (
        <ConfirmDialog
          action="Remove ticket"
          target={partyName(ticket)}
          description="They leave the queue with no cooldown, and may join again."
          note="optional"
          onConfirm={confirmRemoval}
          onClose={() => setRemoving(false)}
        />
      )}
    </Dialog>
  );
}

function Explanation({ ticketId }: { ticketId: string }): ReactNode {
  const query = useQuery(
    useTRPC().tickets.explain.queryOptions({ id: ticketId }, { refetchInterval: EXPLAIN_EVERY_MS }),
  );
  const refusal = errorBodyOf(query.error);
  if (refusal?.code === "conflict") return <Notice tone="warning">{refusal.message}</Notice>;
  return (
    <Loaded query={query}>
      {({ message, others, compatible, rules }) => (
        <>
          <Notice tone="accent" title="Why it waits">
            <p>{message}</p>
            <p className="text-[13px] text-muted">
              Other tickets: {formatNumber(others)}. Allowed by every rule: {formatNumber(compatible)}.
            </p>
          </Notice>
          {rules.length > 0 && (
            <Card flush>
              <Table label="What each rule excludes" rows={rules} columns={RULE_COLUMNS} rowKey={({ id }) => id} />
            </Card>
          )}
        </>
      )}
    </Loaded>
  );
}
