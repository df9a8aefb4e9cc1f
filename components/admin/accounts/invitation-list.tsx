"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { LIVE, type Outputs, useTRPC } from "@/components/admin/shell/trpc";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { type Column, DataTable } from "@/components/ui/data-table";
import { ConfirmDialog } from "@/components/ui/dialog";
import { Time } from "@/components/ui/time";
import { Email } from "./email";
import { ROLE_WORDS } from "./roles";

type Invitation = Outputs["invitations"]["list"]["items"][number];

/** Shows only while somebody is invited. */
export function InvitationList(): ReactNode {
  const trpc = useTRPC();
  const query = useQuery(trpc.invitations.list.queryOptions(undefined, LIVE));
  const withdraw = useMutation(trpc.invitations.revoke.mutationOptions());
  const [withdrawing, setWithdrawing] = useState<Invitation>();
  const columns: Column<Invitation>[] = [
    { header: "Email", cell: ({ email }) => <Email address={email ?? ""} /> },
    { header: "Role", cell: ({ role }) => <Badge>{ROLE_WORDS[role].label}</Badge> },
    { header: "Invited by", secondary: true, cell: ({ invitedBy }) => invitedBy },
    { header: "Expires", secondary: true, cell: ({ expiresAt }) => <Time at={expiresAt} /> },
    {
      header: "Actions",
      hideHeader: true,
      align: "right",
      cell: (invitation) => (
        <Button size="sm" aria-label={`Withdraw ${invitation.email}`} onClick={() => setWithdrawing(invitation)}>
          Withdraw
        </Button>
      ),
    },
  ];
  return (
    <>
      {Boolean(query.data?.items.length) && (
        <DataTable
          label="Invitations"
          title="Open invitations"
          description="If a link is lost, invite the same email again."
          query={query}
          columns={columns}
          rowKey={({ id }) => id}
        />
      )}
      {withdrawing && (
        <ConfirmDialog
          action="Withdraw invitation"
          target={withdrawing.email ?? ""}
          description="Its link stops working."
          onConfirm={() => withdraw.mutateAsync({ id: withdrawing.id })}
          onClose={() => setWithdrawing(undefined)}
        />
      )}
    </>
  );
}
