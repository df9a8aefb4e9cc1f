"use client";

import type { ReactNode } from "react";
import { ButtonLink, buttonClass } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { adminPath } from "../../shell/links";
import { useCan } from "../../shell/signed-in";

/** Shown until the server has made its first match. */
export function FirstSteps({ queueId }: { queueId: string | undefined }): ReactNode {
  const queueHref = queueId ? adminPath("queues", queueId) : "/admin/queues";
  const [canOperate, isAdmin] = [useCan("operate"), useCan("admin")];
  const steps = [
    {
      title: "Play a match",
      text: "Join the same queue as a guest from two browsers, or from a normal and a private window.",
      action: (
        <a href="/" target="_blank" className={buttonClass({ variant: "primary", size: "sm" })}>
          Try the lobby
        </a>
      ),
    },
    canOperate && {
      title: "Watch the rules work",
      text: "Start some bots in a queue, open a ticket to see why it waits, and change a rule while they play.",
      action: (
        <ButtonLink size="sm" href={queueHref}>
          Open a queue
        </ButtonLink>
      ),
    },
    isAdmin && {
      title: "Connect your game",
      text: "Your backend uses an API key to create players, give them tokens and report results.",
      action: (
        <ButtonLink size="sm" href="/admin/keys">
          Create an API key
        </ButtonLink>
      ),
    },
  ].filter((step) => step !== false);
  return (
    <Card title="Make your first match" description="The server is running, and waiting for players.">
      <ol className="grid gap-6 md:grid-cols-3">
        {steps.map(({ title, text, action }, index) => (
          <li key={title} className="flex gap-3">
            <span
              aria-hidden
              className="grid size-6 shrink-0 place-items-center rounded-full bg-accent-soft text-xs font-semibold text-accent"
            >
              {index + 1}
            </span>
            <div className="flex flex-col items-start">
              <h3 className="pt-0.5 font-medium">{title}</h3>
              <p className="mt-0.5 mb-3 flex-1 text-[13px] text-muted">{text}</p>
              {action}
            </div>
          </li>
        ))}
      </ol>
    </Card>
  );
}
