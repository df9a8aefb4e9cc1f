"use client";

import { useQuery } from "@tanstack/react-query";
import { useSearchParams } from "next/navigation";
import { type ReactNode, useEffect } from "react";
import { useTRPC } from "@/components/admin/shell/trpc";
import { CenteredPage } from "@/components/ui/centered-page";
import { Loaded, LoadingState } from "@/components/ui/states";
import { NamedField, PasswordForm } from "./password-form";
import { destinationOf, signIn } from "./sign-in-request";

export function SignIn(): ReactNode {
  const trpc = useTRPC();
  const destination = destinationOf(useSearchParams().get("next"));
  const needsSetup = useQuery(trpc.staff.needsSetup.queryOptions());
  // Sending the form fetches this again, which is what leads on.
  const isSignedIn = Boolean(useQuery(trpc.staff.me.queryOptions()).data);
  useEffect(() => {
    if (isSignedIn) location.replace(destination);
  }, [isSignedIn, destination]);

  if (needsSetup.data) {
    return (
      <CenteredPage
        title="This server has no admin yet"
        description="Open the one-time link that the server printed when it started. It prints a new one at each start."
      />
    );
  }
  return (
    <CenteredPage title="Sign in" description="The dashboard is for this server's staff.">
      <Loaded query={needsSetup}>{() => (isSignedIn ? <LoadingState /> : <SignInForm />)}</Loaded>
    </CenteredPage>
  );
}

function SignInForm(): ReactNode {
  return (
    <>
      <PasswordForm submitLabel="Sign in" onSubmit={(valueOf) => signIn(valueOf("email"), valueOf("password"))}>
        <NamedField label="Email" name="email" type="email" autoComplete="username" autoFocus />
        <NamedField label="Password" name="password" type="password" autoComplete="current-password" />
      </PasswordForm>
      <p className="mt-4 text-xs text-muted">
        Locked out? Whoever runs the server can give you a new password with{" "}
        <code className="font-mono whitespace-nowrap">matchwright reset-password</code>.
      </p>
    </>
  );
}
