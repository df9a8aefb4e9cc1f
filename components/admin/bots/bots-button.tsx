"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Bot } from "lucide-react";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { FormDialog } from "@/components/ui/dialog";
import { Field } from "@/components/ui/field";
import { formatCount } from "@/components/ui/format";
import { Input } from "@/components/ui/input";
import { toast, toastError } from "@/components/ui/toast";
import type { QueueSummary } from "../queues/queue-labels";
import { useCan } from "../shell/signed-in";
import { LIVE, useTRPC } from "../shell/trpc";

const SUGGESTED_BOTS = 20;

export function BotsButton({ queue }: { queue: QueueSummary }): ReactNode {
  const trpc = useTRPC();
  const bots = useQuery(trpc.bots.list.queryOptions(undefined, LIVE));
  const running = bots.data?.items.find((item) => item.queue === queue.id)?.count ?? 0;
  const announce = ({ count }: { count: number }): void =>
    toast(count > 0 ? `${queue.name} has ${formatCount(count, "bot")}` : "The bots are stopping");
  const set = useMutation(trpc.bots.set.mutationOptions({ onSuccess: announce }));
  const [typed, setTyped] = useState<string>();

  if (!useCan("operate")) return running > 0 && <Badge>{formatCount(running, "bot")}</Badge>;
  return (
    <>
      {(running > 0 || queue.status === "open") && (
        <Button icon={Bot} onClick={() => setTyped(String(running || SUGGESTED_BOTS))}>
          {running > 0 ? formatCount(running, "bot") : "Start bots"}
        </Button>
      )}
      {running > 0 && (
        <Button onClick={() => set.mutate({ queue: queue.id, count: 0 }, { onError: toastError })}>Stop bots</Button>
      )}
      {typed !== undefined && (
        <FormDialog
          title={`Bots in “${queue.name}”`}
          description="Bots queue, accept and report as players do, and can be matched with real players. They are marked as bots everywhere."
          submitLabel={running > 0 ? "Change the number" : "Start bots"}
          onSubmit={() => set.mutateAsync({ queue: queue.id, count: Number(typed) })}
          onClose={() => setTyped(undefined)}
        >
          <Field label="Number of bots">
            <Input
              type="number"
              required
              min={0}
              max={LIMITS.bots}
              value={typed}
              onChange={({ target }) => setTyped(target.value)}
            />
          </Field>
        </FormDialog>
      )}
    </>
  );
}
