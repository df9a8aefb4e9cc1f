"use client";

import { useQuery } from "@tanstack/react-query";
import { useSearchParams } from "next/navigation";
import type { ReactNode } from "react";
import { LIMITS } from "@/client/limits";
import { type Outputs, useTRPC, useTRPCClient } from "@/components/admin/shell/trpc";
import { ButtonLink } from "@/components/ui/button";
import { CenteredPage } from "@/components/ui/centered-page";
import { errorBodyOf } from "@/components/ui/errors";
import { Loaded } from "@/components/ui/states";
import { NamedField, NewPasswordFields, PasswordForm } from "./password-form";
import { ROLE_WORDS } from "./roles";
import { signIn } from "./sign-in-request";

type Invitation = Outputs["invitations"]["inspect"];

const WORDS = {
  setup: {
    title: "Create the first admin",
    remedy: "If the server has no admin yet, start it again and it prints a new link.",
  },
  invite: { title: "Join the staff", remedy: "Ask an admin for a new one." },
};

/** Where a one-time link leads. */
export function Join({ kind }: { kind: keyof typeof WORDS }): ReactNode {
  const { title, remedy } = WORDS[kind];
  const token = useSearchParams().get("token") ?? "";
  const invitation = useQuery(useTRPC().invitations.inspect.queryOptions({ token }, { staleTime: "static" }));
  const code = errorBodyOf(invitation.error)?.code;

  if (code === "not_found" || code === "invalid") {
    return (
      <CenteredPage
        title="This link no longer works"
        description={`It has been used, withdrawn or has expired. ${remedy}`}
      >
        <ButtonLink href="/admin/sign-in">Go to sign-in</ButtonLink>
      </CenteredPage>
    );
  }
  return (
    <CenteredPage title={title} description={invitation.data && describe(invitation.data)}>
      <Loaded query={invitation}>{({ email }) => <JoinForm token={token} invitedEmail={email} />}</Loaded>
    </CenteredPage>
  );
}

function describe({ email, role, invitedBy }: Invitation): string {
  if (email === null) return "This account can do everything here, and invites the rest of the staff.";
  return `${invitedBy} has invited you, with the role ${ROLE_WORDS[role].label}.`;
}

function JoinForm({ token, invitedEmail }: { token: string; invitedEmail: string | null }): ReactNode {
  const client = useTRPCClient();
  const join = async (valueOf: (name: string) => string): Promise<void> => {
    const [name, email, password] = [valueOf("name"), valueOf("email"), valueOf("password")];
    await client.invitations.accept.mutate({ token, name, email, password });
    // The link is spent now. Should this fail, the dashboard itself asks them to sign in.
    await signIn(email, password).catch(() => {});
    location.replace("/admin");
  };
  return (
    <PasswordForm submitLabel="Create account" onSubmit={join}>
      <NamedField label="Name" name="name" autoComplete="name" maxLength={LIMITS.nameLength} autoFocus />
      <NamedField
        label="Email"
        name="email"
        type="email"
        autoComplete="username"
        hint="You sign in with it. No mail is ever sent."
        defaultValue={invitedEmail ?? ""}
        readOnly={invitedEmail !== null}
      />
      <NewPasswordFields label="Password" />
    </PasswordForm>
  );
}
