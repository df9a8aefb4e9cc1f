"use client";

import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { Button } from "@/components/ui/button";
import { Secret } from "@/components/ui/copy";
import { Dialog, FormDialog } from "@/components/ui/dialog";
import { Field } from "@/components/ui/field";
import { Input } from "@/components/ui/input";
import { EventPicker } from "./event-picker";
import type { Webhook } from "./webhook-status";

type Fields = Pick<Webhook, "name" | "url" | "events">;

interface WebhookFormProps {
  /** Absent for a new one. */
  webhook?: Fields;
  onSave: (fields: Fields) => Promise<unknown>;
  onClose: () => void;
}

export function WebhookForm({ webhook, onSave, onClose }: WebhookFormProps): ReactNode {
  const [name, setName] = useState(webhook?.name ?? "");
  const [url, setUrl] = useState(webhook?.url ?? "");
  const [events, setEvents] = useState(webhook?.events ?? ["*"]);
  return (
    <FormDialog
      wide
      title={webhook ? `Edit “${webhook.name}”` : "Add a webhook"}
      submitLabel={webhook ? "Save" : "Add webhook"}
      onSubmit={() => onSave({ name, url, events })}
      onClose={onClose}
    >
      <div className="grid gap-4 sm:grid-cols-[1fr_2fr]">
        <Field label="Name">
          <Input required maxLength={LIMITS.nameLength} value={name} onChange={({ target }) => setName(target.value)} />
        </Field>
        <Field label="Address" hint="It must answer with 2xx within 10 s. Redirects are not followed.">
          <Input
            required
            type="url"
            placeholder="https://game.example.com/events"
            maxLength={LIMITS.urlLength}
            value={url}
            onChange={({ target }) => setUrl(target.value)}
          />
        </Field>
      </div>
      <EventPicker value={events} onChange={setEvents} />
    </FormDialog>
  );
}

export function SecretDialog({
  name,
  secret,
  onClose,
}: {
  name: string;
  secret: string;
  onClose: () => void;
}): ReactNode {
  return (
    <Dialog
      title={`The secret of “${name}”`}
      description="Your receiver verifies deliveries with it, using any Standard Webhooks library."
      onClose={onClose}
    >
      <Secret label="Signing secret" value={secret} />
      <div className="flex justify-end">
        <Button variant="primary" onClick={onClose}>
          Done
        </Button>
      </div>
    </Dialog>
  );
}
