"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { optionsOf } from "@/components/admin/players/player-labels";
import { LIVE, type Outputs, useTRPC } from "@/components/admin/shell/trpc";
import { ConfirmDialog } from "@/components/ui/dialog";
import { errorMessage } from "@/components/ui/errors";
import { Field } from "@/components/ui/field";
import { formatCount } from "@/components/ui/format";
import { Select } from "@/components/ui/input";
import { Notice } from "@/components/ui/notice";
import { toast } from "@/components/ui/toast";
import type { Named } from "./sanction-dialogs";

const DAY_MS = 86_400_000;
const PERIODS = optionsOf({ 1: "Last 24 hours", 7: "Last 7 days", 30: "Last 30 days", 90: "Last 90 days" });

const onSuccess = ({ voided, more }: Outputs["fairPlay"]["voidWins"]): void =>
  toast(`Voided ${formatCount(voided, "win")}${more ? "; older ones remain" : ""}`);

interface VoidWinsProps {
  player: Named;
  /** The ids of the queues to choose from. */
  queues: string[];
  onClose: () => void;
}

export function VoidWinsDialog({ player, queues, onClose }: VoidWinsProps): ReactNode {
  const trpc = useTRPC();
  const [openedAtMs] = useState(() => Date.now());
  const [days, setDays] = useState("7");
  const [queue, setQueue] = useState("");
  const from = new Date(openedAtMs - Number(days) * DAY_MS).toISOString();
  const wins = { id: player.id, from, queue: queue || undefined };
  const { data: found, error } = useQuery(trpc.fairPlay.wins.queryOptions(wins, LIVE));
  const voidWins = useMutation(trpc.fairPlay.voidWins.mutationOptions({ onSuccess }));
  const count = found?.matchIds.length ?? 0;
  return (
    <ConfirmDialog
      action={count > 0 ? `Void ${formatCount(count, "win")}` : "Void wins"}
      title={`Void ${count > 0 ? formatCount(count, "win") : "wins"} of “${player.name}”?`}
      target={player.name}
      description="Their opponents get the points back, and their teammates lose the points too. Losses and draws stay."
      note="optional"
      disabled={count === 0}
      onClose={onClose}
      onConfirm={(note) => voidWins.mutateAsync({ ...wins, note })}
    >
      <div className="grid grid-cols-2 gap-3">
        <Field label="Period">
          <Select options={PERIODS} value={days} onChange={(event) => setDays(event.target.value)} />
        </Field>
        <Field label="Queue">
          <Select
            options={[{ value: "", label: "Every queue" }, ...queues.map((id) => ({ value: id, label: id }))]}
            value={queue}
            onChange={(event) => setQueue(event.target.value)}
          />
        </Field>
      </div>
      {error && <Notice tone="danger">{errorMessage(error)}</Notice>}
      {found && count === 0 && <Notice>There is no win to void in this period.</Notice>}
      {found?.more && <Notice tone="warning">These are the newest. Repeat the action for the older ones.</Notice>}
    </ConfirmDialog>
  );
}
