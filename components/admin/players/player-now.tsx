"use client";

import { useMutation } from "@tanstack/react-query";
import Link from "next/link";
import { type ReactNode, useState } from "react";
import { ClearButton } from "@/components/admin/moderation/cooldowns";
import { LiftButton } from "@/components/admin/moderation/sanction-dialogs";
import { KickDialog } from "@/components/admin/play/match-dialogs";
import { MatchStatusBadge } from "@/components/admin/play/match-status";
import { adminPath } from "@/components/admin/shell/links";
import { useCan } from "@/components/admin/shell/signed-in";
import { useTRPC } from "@/components/admin/shell/trpc";
import { Button } from "@/components/ui/button";
import { Card, Facts } from "@/components/ui/card";
import { ConfirmDialog } from "@/components/ui/dialog";
import { formatDateTime } from "@/components/ui/format";
import { Notice } from "@/components/ui/notice";
import { Elapsed } from "@/components/ui/time";
import type { Profile } from "./player-actions";
import { PlayerLink } from "./player-labels";

const SENTENCES = { ban: "Banned", mute: "Muted", cooldown: "On cooldown" };

export function PunishmentNotices({ player }: { player: Profile }): ReactNode {
  const mayModerate = useCan("moderate");
  return (["ban", "mute", "cooldown"] as const).map((kind) => {
    const punishment = player.state[kind];
    if (!punishment) return null;
    const term = punishment.until ? `until ${formatDateTime(punishment.until)}` : "permanently";
    const action = kind === "cooldown" ? <ClearButton player={player} /> : <LiftButton kind={kind} player={player} />;
    return (
      <Notice
        key={kind}
        tone={kind === "ban" ? "danger" : "warning"}
        title={`${SENTENCES[kind]} ${term}`}
        actions={mayModerate && action}
      >
        {punishment.reason}
      </Notice>
    );
  });
}

type Fact = [string, ReactNode];

function factsOf({ online, state: { ticket, match, party } }: Profile): Fact[] {
  const facts: Fact[] = [["Connection", online ? "Online" : "Offline"]];
  const doing = match ?? ticket;
  facts.push([
    "Queue",
    doing ? (
      <Link href={adminPath("queues", doing.queue)} className="link">
        {doing.queue}
      </Link>
    ) : (
      "Not queued"
    ),
  ]);
  if (match) {
    facts.push([
      "Match",
      <span key="match" className="flex flex-wrap items-center gap-2">
        <Link href={adminPath("matches", match.id)} className="link">
          Open the match
        </Link>
        <MatchStatusBadge status={match.status} />
      </span>,
    ]);
  } else if (ticket) {
    facts.push(["Waiting for", <Elapsed key="wait" since={ticket.since} />], ["Why", ticket.waitingOn]);
  }
  if (party) {
    facts.push([
      "Party",
      <span key="party" className="flex flex-wrap gap-x-3">
        {party.members.map((member) => (
          <PlayerLink key={member.id} player={member} />
        ))}
      </span>,
    ]);
  }
  return facts;
}

export function PlayerNow({ player }: { player: Profile }): ReactNode {
  const { ticket, match } = player.state;
  const mayModerate = useCan("moderate");
  // What the button meant when it was pressed, whatever the player goes on to do.
  const [removing, setRemoving] = useState<{ matchId?: string; ticketId?: string }>();
  const { matchId, ticketId } = removing ?? {};
  const cancel = useMutation(useTRPC().tickets.cancel.mutationOptions());
  const close = (): void => setRemoving(undefined);
  return (
    <Card
      title="Right now"
      actions={
        mayModerate &&
        (match ?? ticket) && (
          <Button size="sm" onClick={() => setRemoving(match ? { matchId: match.id } : { ticketId: ticket?.id })}>
            {match ? "Kick" : "Remove from queue"}
          </Button>
        )
      }
    >
      <Facts items={factsOf(player)} />
      {matchId && <KickDialog matchId={matchId} player={player} onClose={close} />}
      {ticketId && (
        <ConfirmDialog
          action="Remove from queue"
          target={player.name}
          description="Their party leaves the queue too. Nobody is punished."
          note="optional"
          onClose={close}
          onConfirm={(note) => cancel.mutateAsync({ id: ticketId, note })}
        />
      )}
    </Card>
  );
}
