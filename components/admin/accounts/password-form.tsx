"use client";

import { useMutation } from "@tanstack/react-query";
import type { ComponentProps, FormEvent, ReactNode } from "react";
import { createContext, useContext } from "react";
import { LIMITS } from "@/client/limits";
import { Button } from "@/components/ui/button";
import { errorBodyOf, errorMessage, fieldError } from "@/components/ui/errors";
import { Field } from "@/components/ui/field";
import { Input } from "@/components/ui/input";
import { Notice } from "@/components/ui/notice";

const FailureContext = createContext<unknown>(null);

interface PasswordFormProps {
  submitLabel: string;
  /** Gets each field's text by its name. */
  onSubmit: (valueOf: (name: string) => string) => Promise<void>;
  children: ReactNode;
}

/** Its fields are left to the browser, so that password managers can fill them. */
export function PasswordForm({ submitLabel, onSubmit, children }: PasswordFormProps): ReactNode {
  const sending = useMutation({
    mutationFn: async (form: HTMLFormElement) => {
      const data = new FormData(form);
      if (data.has("repeated") && data.get("repeated") !== data.get("password")) {
        throw new Error("The two new passwords differ. Type the same one twice.");
      }
      await onSubmit((name) => String(data.get(name) ?? ""));
      form.reset();
    },
  });
  const submit = (event: FormEvent<HTMLFormElement>): void => {
    event.preventDefault();
    sending.mutate(event.currentTarget);
  };
  return (
    <form method="post" onSubmit={submit} className="space-y-4">
      <FailureContext value={sending.error}>{children}</FailureContext>
      {sending.error && !errorBodyOf(sending.error)?.fields && (
        <Notice tone="danger">{errorMessage(sending.error)}</Notice>
      )}
      <Button type="submit" variant="primary" busy={sending.isPending} className="w-full">
        {submitLabel}
      </Button>
    </form>
  );
}

type NamedFieldProps = ComponentProps<"input"> & { label: string; name: string; hint?: string };

/** A required field of a `PasswordForm`, which shows what the server said about it. */
export function NamedField({ label, hint, ...input }: NamedFieldProps): ReactNode {
  const fault = fieldError(useContext(FailureContext), input.name);
  return (
    <Field label={label} hint={hint} error={fault && `This ${fault}.`}>
      <Input required {...input} />
    </Field>
  );
}

export function NewPasswordFields({ label }: { label: string }): ReactNode {
  const input = { type: "password", autoComplete: "new-password", maxLength: LIMITS.passwordLength };
  return (
    <>
      <NamedField label={label} name="password" hint="At least 8 characters." {...input} />
      <NamedField label="Repeat it" name="repeated" {...input} />
    </>
  );
}
