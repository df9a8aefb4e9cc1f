"use client";

import type { ReactNode } from "react";
import { Card, Facts } from "@/components/ui/card";
import { toast } from "@/components/ui/toast";
import { PageHeader } from "../shell/page-header";
import { useMe } from "../shell/signed-in";
import { useTRPCClient } from "../shell/trpc";
import { NamedField, NewPasswordFields, PasswordForm } from "./password-form";
import { ROLE_WORDS } from "./roles";
import { signIn } from "./sign-in-request";

export function AccountPage(): ReactNode {
  const { name, email, role } = useMe();
  const client = useTRPCClient();
  const change = async (valueOf: (name: string) => string): Promise<void> => {
    const password = valueOf("password");
    await client.staff.changePassword.mutate({ currentPassword: valueOf("currentPassword"), password });
    // The change ends every sign-in, this browser's too.
    await signIn(email, password);
    toast("Password changed");
  };
  return (
    <>
      <PageHeader title="Your account" />
      <Card className="max-w-md">
        <Facts
          items={[
            ["Name", name],
            ["Email", email],
            ["Role", ROLE_WORDS[role].label],
          ]}
        />
      </Card>
      <Card title="Change password" description="Your other browsers are signed out." className="max-w-md">
        <PasswordForm submitLabel="Change password" onSubmit={change}>
          <input hidden readOnly autoComplete="username" value={email} />
          <NamedField label="Current password" name="currentPassword" type="password" autoComplete="current-password" />
          <NewPasswordFields label="New password" />
        </PasswordForm>
      </Card>
    </>
  );
}
