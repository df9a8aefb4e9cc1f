"use client";

import { useQuery } from "@tanstack/react-query";
import { Pencil, Trash2, UserPlus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Badge } from "@/components/ui/badge";
import { Button, IconButton } from "@/components/ui/button";
import { Card, Facts } from "@/components/ui/card";
import { type Column, DataTable } from "@/components/ui/data-table";
import { Time } from "@/components/ui/time";
import { PageHeader } from "../shell/page-header";
import { useMe } from "../shell/signed-in";
import { LIVE, useTRPC } from "../shell/trpc";
import { Email } from "./email";
import { InvitationList } from "./invitation-list";
import { ROLE_WORDS } from "./roles";
import { ShownOnce } from "./shown-once";
import { InviteDialog, type Member, type NewInvitation, RemoveDialog, RoleDialog } from "./staff-dialogs";

export function StaffPage(): ReactNode {
  const [inviting, setInviting] = useState(false);
  const [invited, setInvited] = useState<NewInvitation>();
  return (
    <>
      <PageHeader
        title="Staff"
        description="Who can sign in to this dashboard, and what they may do."
        actions={
          <Button variant="primary" icon={UserPlus} onClick={() => setInviting(true)}>
            Invite
          </Button>
        }
      />
      <MemberList />
      <InvitationList />
      <Card title="Roles">
        <Facts items={Object.values(ROLE_WORDS).map(({ label, may }) => [label, may])} />
      </Card>
      {inviting && <InviteDialog onInvited={setInvited} onClose={() => setInviting(false)} />}
      {invited && !inviting && (
        <ShownOnce
          title={`Pass this on to ${invited.email}`}
          description="It works once, for 7 days. Whoever opens it gets the account."
          label="Invitation link"
          value={underOwnOrigin(invited.link)}
          onClose={() => setInvited(undefined)}
        />
      )}
    </>
  );
}

/** Without PUBLIC_URL, the server knows only its loopback address. This browser's is one that works. */
function underOwnOrigin(link: string): string {
  const { pathname, search } = new URL(link);
  return location.origin + pathname + search;
}

function MemberList(): ReactNode {
  const me = useMe();
  const query = useQuery(useTRPC().staff.list.queryOptions(undefined, LIVE));
  const [editing, setEditing] = useState<Member>();
  const [removing, setRemoving] = useState<Member>();
  const hasOneAdmin = query.data?.items.filter(({ role }) => role === "admin").length === 1;

  const columns: Column<Member>[] = [
    {
      header: "Name",
      cell: ({ id, name, email }) => (
        <div className="py-0.5 wrap-anywhere">
          <span className="font-medium">{name}</span> {id === me.id && <Badge>You</Badge>}
          <div className="text-xs text-muted">
            <Email address={email} />
          </div>
        </div>
      ),
    },
    {
      header: "Role",
      cell: ({ role }) => <Badge tone={role === "admin" ? "accent" : "neutral"}>{ROLE_WORDS[role].label}</Badge>,
    },
    { header: "Last sign-in", secondary: true, cell: ({ lastSignInAt }) => <Time at={lastSignInAt} /> },
    { header: "Joined", secondary: true, cell: ({ createdAt }) => <Time at={createdAt} /> },
    {
      header: "Actions",
      hideHeader: true,
      align: "right",
      cell: (member) =>
        hasOneAdmin && member.role === "admin" ? (
          <span className="text-xs text-muted">The only admin</span>
        ) : (
          <>
            <IconButton icon={Pencil} label={`Change the role of ${member.name}`} onClick={() => setEditing(member)} />
            <IconButton icon={Trash2} label={`Remove ${member.name}`} onClick={() => setRemoving(member)} />
          </>
        ),
    },
  ];
  return (
    <>
      <DataTable label="Staff" query={query} columns={columns} rowKey={({ id }) => id} />
      {editing && <RoleDialog member={editing} onClose={() => setEditing(undefined)} />}
      {removing && <RemoveDialog member={removing} onClose={() => setRemoving(undefined)} />}
    </>
  );
}
