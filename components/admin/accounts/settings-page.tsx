"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { type FormEvent, type ReactNode, useState } from "react";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Switch } from "@/components/ui/checkbox";
import { errorBodyOf, errorMessage } from "@/components/ui/errors";
import { Field } from "@/components/ui/field";
import { Textarea } from "@/components/ui/input";
import { Notice } from "@/components/ui/notice";
import { Loaded } from "@/components/ui/states";
import { toast, toastError } from "@/components/ui/toast";
import { PageHeader } from "../shell/page-header";
import { LIVE, type Outputs, useTRPC } from "../shell/trpc";

type Settings = Outputs["serverSettings"]["get"];

export function SettingsPage(): ReactNode {
  const query = useQuery(useTRPC().serverSettings.get.queryOptions(undefined, LIVE));
  return (
    <>
      <PageHeader title="Settings" description="Who may reach this server. Changes hold at once, on every node." />
      <Loaded query={query}>
        {(settings) => (
          <div className="max-w-3xl space-y-4">
            <GuestPlay settings={settings} />
            <AllowedOrigins settings={settings} />
          </div>
        )}
      </Loaded>
    </>
  );
}

function FixedBy({ variable }: { variable: string }): ReactNode {
  return (
    <Notice>
      <code className="font-mono text-xs">{variable}</code> in the server’s environment decides this.
    </Notice>
  );
}

function GuestPlay({ settings }: { settings: Settings }): ReactNode {
  const isFixed = settings.fixed.includes("guestPlay");
  const save = useMutation(
    useTRPC().serverSettings.save.mutationOptions({
      onSuccess: ({ guestPlay }) => toast(`Guest play is ${guestPlay ? "on" : "off"}`),
      onError: toastError,
    }),
  );
  return (
    <Card title="Guest play">
      <div className="space-y-3">
        <Switch
          label="Let anybody play as a guest"
          hint="When this is off, only players with an account, or with a token from your game’s backend, can come in. Today’s guests keep their tokens, but cannot renew them."
          checked={settings.guestPlay}
          disabled={isFixed}
          onChange={(guestPlay) => save.mutate({ guestPlay })}
        />
        {isFixed && <FixedBy variable="GUEST_PLAY" />}
      </div>
    </Card>
  );
}

function AllowedOrigins({ settings }: { settings: Settings }): ReactNode {
  const isFixed = settings.fixed.includes("allowedOrigins");
  const saved = settings.allowedOrigins.join("\n");
  /** Null until something is typed, so that another admin's change shows. */
  const [draft, setDraft] = useState<string | null>(null);
  const save = useMutation(useTRPC().serverSettings.save.mutationOptions());
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    const allowedOrigins = (draft ?? saved).split(/[\s,]+/).filter(Boolean);
    const onSuccess = (): void => {
      setDraft(null);
      toast("Allowed origins saved");
    };
    save.mutate({ allowedOrigins }, { onSuccess });
  };
  return (
    <Card title="Allowed origins" description="Other sites whose pages may call the API and open sockets.">
      <form onSubmit={submit} className="space-y-3">
        <Field
          label="Origins, one a line"
          hint="* allows every site. This server’s own pages, native games and backends need no entry."
          error={save.error && describeFailure(save.error, save.variables?.allowedOrigins ?? [])}
        >
          <Textarea
            rows={5}
            spellCheck={false}
            className="font-mono"
            placeholder="https://play.example.com"
            disabled={isFixed}
            value={draft ?? saved}
            onChange={(event) => setDraft(event.target.value)}
          />
        </Field>
        {isFixed ? (
          <FixedBy variable="ALLOWED_ORIGINS" />
        ) : (
          <Button type="submit" variant="primary" busy={save.isPending} disabled={(draft ?? saved) === saved}>
            Save origins
          </Button>
        )}
      </form>
    </Card>
  );
}

/** Names a wrong origin by its text, not by its place in the list. */
function describeFailure(error: unknown, sent: string[]): string {
  const field = errorBodyOf(error)?.fields?.[0];
  const origin = sent[Number(field?.path.match(/\d+/)?.[0])];
  return field && origin ? `“${origin}” ${field.message}.` : errorMessage(error);
}
