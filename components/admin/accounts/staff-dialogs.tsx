"use client";

import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { useMe } from "@/components/admin/shell/signed-in";
import { type Outputs, useTRPC } from "@/components/admin/shell/trpc";
import { ConfirmDialog, FormDialog } from "@/components/ui/dialog";
import { Field } from "@/components/ui/field";
import { Input, Select } from "@/components/ui/input";
import { Notice } from "@/components/ui/notice";
import { toast } from "@/components/ui/toast";
import type { Role } from "@/server/core/actor";
import { ROLE_WORDS } from "./roles";

export type Member = Outputs["staff"]["list"]["items"][number];
export type NewInvitation = Outputs["invitations"]["create"];

const ROLE_OPTIONS = Object.entries(ROLE_WORDS).map(([value, { label }]) => ({ value, label }));

function RoleField({ role, onChange }: { role: Role; onChange: (role: Role) => void }): ReactNode {
  return (
    <Field label="Role" hint={ROLE_WORDS[role].may}>
      <Select options={ROLE_OPTIONS} value={role} onChange={(event) => onChange(event.target.value as Role)} />
    </Field>
  );
}

interface InviteDialogProps {
  onInvited: (invitation: NewInvitation) => void;
  onClose: () => void;
}

export function InviteDialog({ onInvited, onClose }: InviteDialogProps): ReactNode {
  const [email, setEmail] = useState("");
  const [role, setRole] = useState<Role>("viewer");
  const invite = useMutation(useTRPC().invitations.create.mutationOptions());
  return (
    <FormDialog
      title="Invite somebody"
      description="You get a one-time link to pass on. No mail is sent."
      submitLabel="Create link"
      onSubmit={() => invite.mutateAsync({ email, role }).then(onInvited)}
      onClose={onClose}
    >
      <Field label="Email">
        <Input type="email" required value={email} onChange={(event) => setEmail(event.target.value)} />
      </Field>
      <RoleField role={role} onChange={setRole} />
    </FormDialog>
  );
}

interface MemberDialogProps {
  member: Member;
  onClose: () => void;
}

export function RoleDialog({ member, onClose }: MemberDialogProps): ReactNode {
  const [role, setRole] = useState(member.role);
  const isMe = useMe().id === member.id;
  const save = useMutation(useTRPC().staff.setRole.mutationOptions());
  return (
    <FormDialog
      title={`Change the role of “${member.name}”`}
      description="It holds at once, also where they are signed in."
      submitLabel="Change role"
      disabled={role === member.role}
      onSubmit={() => save.mutateAsync({ id: member.id, role }).then(() => toast("Role changed"))}
      onClose={onClose}
    >
      <RoleField role={role} onChange={setRole} />
      {isMe && role !== "admin" && <Notice tone="warning">Only another admin can make you an admin again.</Notice>}
    </FormDialog>
  );
}

export function RemoveDialog({ member, onClose }: MemberDialogProps): ReactNode {
  const remove = useMutation(useTRPC().staff.remove.mutationOptions());
  return (
    <ConfirmDialog
      action="Remove"
      target={member.name}
      description={`${member.email} is signed out at once. The audit log keeps what they did, and API keys that they created keep working.`}
      note="optional"
      onConfirm={(note) => remove.mutateAsync({ id: member.id, note }).then(() => toast(`Removed ${member.name}`))}
      onClose={onClose}
    />
  );
}
