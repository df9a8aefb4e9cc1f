import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client";
import { FormDialog } from "@/components/ui/dialog";
import { Field } from "@/components/ui/field";
import { Input } from "@/components/ui/input";
import { toast } from "@/components/ui/toast";
import { useLobby } from "../context";
import { callAsPlayer, signIn } from "../identity";

type Props = { onClose: () => void };

export function RenameDialog({ onClose }: Props): ReactNode {
  const [name, setName] = useState(useLobby().state.player.name);
  return (
    <FormDialog
      title="Change your name"
      submitLabel="Save"
      onSubmit={() => callAsPlayer("PUT /me", { name })}
      onClose={onClose}
    >
      <Field label="Name" hint="Other players see it.">
        <Input required maxLength={LIMITS.nameLength} value={name} onChange={(event) => setName(event.target.value)} />
      </Field>
    </FormDialog>
  );
}

interface PasswordProps {
  label: string;
  value: string;
  onChange: (value: string) => void;
  isNew?: boolean;
}

function PasswordField({ label, value, onChange, isNew }: PasswordProps): ReactNode {
  return (
    <Field label={label} hint={isNew && "At least 8 characters. There is no way to reset it, so keep it safe."}>
      <Input
        type="password"
        required
        minLength={isNew ? 8 : undefined}
        maxLength={LIMITS.passwordLength}
        autoComplete={isNew ? "new-password" : "current-password"}
        value={value}
        onChange={(event) => onChange(event.target.value)}
      />
    </Field>
  );
}

export function CreateAccountDialog({ onClose }: Props): ReactNode {
  const [username, setUsername] = useState("");
  const [password, setPassword] = useState("");
  const create = async (): Promise<void> => {
    await callAsPlayer("PUT /me/account", { username, password });
    toast("Your account is ready.");
  };
  return (
    <FormDialog
      title="Create an account"
      description="Keep your ratings and history, and sign in from any device."
      submitLabel="Create account"
      onSubmit={create}
      onClose={onClose}
    >
      <Field label="Username" hint="3 to 32 letters, digits or _ . -">
        <Input
          required
          autoComplete="username"
          autoCapitalize="none"
          value={username}
          onChange={(event) => setUsername(event.target.value)}
        />
      </Field>
      <PasswordField label="Password" isNew value={password} onChange={setPassword} />
    </FormDialog>
  );
}

export function ChangePasswordDialog({ onClose }: Props): ReactNode {
  const [currentPassword, setCurrentPassword] = useState("");
  const [password, setPassword] = useState("");
  const change = async (): Promise<void> => {
    const { username } = await callAsPlayer<{ username: string }>("GET /me/account");
    await callAsPlayer("PUT /me/account", { username, password, currentPassword });
    // The change revoked every token, this browser's too.
    await signIn(username, password);
    toast("Your password is changed.");
  };
  return (
    <FormDialog
      title="Change your password"
      description="Your other devices are signed out."
      submitLabel="Change password"
      onSubmit={change}
      onClose={onClose}
    >
      <PasswordField label="Current password" value={currentPassword} onChange={setCurrentPassword} />
      <PasswordField label="New password" isNew value={password} onChange={setPassword} />
    </FormDialog>
  );
}
