"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { MessageSquare, Send, Trash2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useCan } from "@/components/admin/shell/signed-in";
import { LIVE_LIST, type Outputs, useTRPC } from "@/components/admin/shell/trpc";
import { Badge } from "@/components/ui/badge";
import { Button, IconButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Checkbox } from "@/components/ui/checkbox";
import { Pager } from "@/components/ui/data-table";
import { ConfirmDialog, FormDialog } from "@/components/ui/dialog";
import { Field } from "@/components/ui/field";
import { Input, Textarea } from "@/components/ui/input";
import { JsonField } from "@/components/ui/json-field";
import { usePaging } from "@/components/ui/paging";
import { EmptyState, Loaded } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import { toast } from "@/components/ui/toast";
import { BriefJson, PlayerLink } from "./membership-table";

type Message = Outputs["messages"]["history"]["items"][number];

const QUOTED_LENGTH = 60;

/** A timetoken counts tenths of a microsecond. */
const millisecondsOf = (timetoken: string): number => Number(timetoken.slice(0, -4));

/** The words of a plain text, or of `{ text }` with nothing beside it. */
function wordsOf(message: unknown): string | undefined {
  if (typeof message === "string") return message;
  const text: unknown = (message as { text?: unknown } | null)?.text;
  return typeof text === "string" && Object.keys(message as object).length === 1 ? text : undefined;
}

function quoted({ message }: Message): string {
  const text = wordsOf(message) ?? JSON.stringify(message);
  return text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text;
}

function MessageItem({ message, onDelete }: { message: Message; onDelete?: () => void }): ReactNode {
  const { publisher, publisherName, type, meta, timetoken } = message;
  const words = wordsOf(message.message);
  return (
    <li className="flex items-start gap-2 px-4 py-2 hover:bg-canvas/70">
      <div className="min-w-0 flex-1">
        <div className="flex flex-wrap items-center gap-x-2 text-[13px]">
          {publisher ? <PlayerLink id={publisher} name={publisherName} /> : <Badge tone="accent">Server</Badge>}
          <span className="text-xs text-muted">
            <Time at={millisecondsOf(timetoken)} />
          </span>
          {type && <Badge>{type}</Badge>}
          {meta && (
            <span className="min-w-0 text-muted">
              <BriefJson value={meta} />
            </span>
          )}
        </div>
        <p
          className={
            words === undefined
              ? "mt-0.5 font-mono text-xs leading-5 wrap-anywhere"
              : "wrap-anywhere whitespace-pre-wrap"
          }
        >
          {words ?? JSON.stringify(message.message)}
        </p>
      </div>
      {onDelete && <IconButton icon={Trash2} label={`Delete “${quoted(message)}”`} onClick={onDelete} />}
    </li>
  );
}

function PublishDialog({ channel, onClose }: { channel: string; onClose: () => void }): ReactNode {
  const [text, setText] = useState("");
  const [json, setJson] = useState<{ value: unknown }>();
  const [type, setType] = useState("");
  const publish = useMutation(
    useTRPC().messages.publish.mutationOptions({ onSuccess: () => toast("Message published") }),
  );
  return (
    <FormDialog
      title="Publish a message"
      description={`Everyone subscribed to ${channel} gets it from the server.`}
      submitLabel="Publish"
      onClose={onClose}
      onSubmit={() =>
        publish.mutateAsync({ channel, message: json ? json.value : { text }, type: type.trim() || undefined })
      }
    >
      {json ? (
        <JsonField label="Message" rows={5} value={json.value} onChange={(value) => setJson({ value })} />
      ) : (
        <Field label="Message" hint={'Sent as { "text": … }.'}>
          <Textarea value={text} onChange={(event) => setText(event.target.value)} required />
        </Field>
      )}
      <Checkbox
        label="Write it as JSON"
        checked={json !== undefined}
        onChange={(on) => setJson(on ? { value: { text } } : undefined)}
      />
      <Field label="Type" hint="Optional. 3 to 50 letters, digits, - or _.">
        <Input value={type} onChange={(event) => setType(event.target.value)} autoCapitalize="off" />
      </Field>
    </FormDialog>
  );
}

export function ChannelHistory({ channel }: { channel: string }): ReactNode {
  const trpc = useTRPC();
  const paging = usePaging(channel);
  const query = useQuery(trpc.messages.history.queryOptions({ channel, cursor: paging.cursor }, LIVE_LIST));
  const remove = useMutation(trpc.messages.delete.mutationOptions({ onSuccess: () => toast("Message deleted") }));
  const [deleting, setDeleting] = useState<Message>();
  const [publishing, setPublishing] = useState(false);
  const [mayModerate, mayOperate] = [useCan("moderate"), useCan("operate")];
  return (
    <Card
      flush
      title="History"
      description="The newest first."
      actions={
        mayOperate && (
          <Button size="sm" icon={Send} onClick={() => setPublishing(true)}>
            Publish
          </Button>
        )
      }
    >
      <Loaded query={query}>
        {({ items }) =>
          items.length === 0 ? (
            <EmptyState icon={MessageSquare} title="No messages">
              A message is kept for 30 days, unless it says otherwise.
            </EmptyState>
          ) : (
            <ol aria-label="Messages" className="divide-y">
              {[...items].reverse().map((message) => (
                <MessageItem
                  key={message.timetoken}
                  message={message}
                  onDelete={mayModerate ? () => setDeleting(message) : undefined}
                />
              ))}
            </ol>
          )
        }
      </Loaded>
      <Pager paging={paging} nextCursor={query.data?.nextCursor} loading={query.isPlaceholderData} />
      {publishing && <PublishDialog channel={channel} onClose={() => setPublishing(false)} />}
      {deleting && (
        <ConfirmDialog
          action="Delete message"
          target={quoted(deleting)}
          description="It leaves the history and the players' screens. The audit log keeps a copy."
          note="optional"
          onConfirm={(note) => remove.mutateAsync({ channel, timetoken: deleting.timetoken, note })}
          onClose={() => setDeleting(undefined)}
        />
      )}
    </Card>
  );
}
