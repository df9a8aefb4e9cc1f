"use client";

import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { optionsOf } from "@/components/admin/players/player-labels";
import { useTRPC } from "@/components/admin/shell/trpc";
import { Button } from "@/components/ui/button";
import { ConfirmDialog, FormDialog } from "@/components/ui/dialog";
import { Field } from "@/components/ui/field";
import { ID_INPUT } from "@/components/ui/id-input";
import { Input, Select } from "@/components/ui/input";
import { toast } from "@/components/ui/toast";

export type Sanction = "ban" | "mute";

export interface Named {
  id: string;
  name: string;
}

const WORDS = {
  ban: { verb: "Ban", done: "banned", effect: "They leave their queue or match at once, and cannot queue again." },
  mute: { verb: "Mute", done: "muted", effect: "They can still play, but cannot send messages." },
};

const MINUTES_IN = { minutes: 1, hours: 60, days: 24 * 60 };
const UNITS = optionsOf({ minutes: "Minutes", hours: "Hours", days: "Days", permanent: "Permanent" });

/** Without a `player`, it asks for an id. */
export function SanctionDialog(props: { kind: Sanction; player?: Named; onClose: () => void }): ReactNode {
  const { kind, player, onClose } = props;
  const { verb, done, effect } = WORDS[kind];
  const [id, setId] = useState(player?.id ?? "");
  const [reason, setReason] = useState("");
  const [length, setLength] = useState("1");
  const [unit, setUnit] = useState("days");
  const minutesEach = MINUTES_IN[unit as keyof typeof MINUTES_IN] as number | undefined;
  const onSuccess = (): void => toast(`${player?.name ?? id} is ${done}`);
  const impose = useMutation(useTRPC().punishments[kind].impose.mutationOptions({ onSuccess }));
  return (
    <FormDialog
      danger
      title={player ? `${verb} “${player.name}”?` : `${verb} a player`}
      description={`${effect} This replaces any ${kind} that they have.`}
      submitLabel={`${verb} player`}
      onClose={onClose}
      onSubmit={() => impose.mutateAsync({ id, reason, durationMinutes: minutesEach && minutesEach * Number(length) })}
    >
      {!player && (
        <Field label="Player id">
          <Input {...ID_INPUT} value={id} onChange={(event) => setId(event.target.value)} />
        </Field>
      )}
      <Field label="Reason" hint="The player sees it.">
        <Input
          required
          maxLength={LIMITS.noteLength}
          value={reason}
          onChange={(event) => setReason(event.target.value)}
        />
      </Field>
      <div className="grid grid-cols-2 gap-3">
        <Field label="Length">
          <Input
            type="number"
            min={1}
            required
            disabled={!minutesEach}
            value={minutesEach ? length : ""}
            onChange={(event) => setLength(event.target.value)}
          />
        </Field>
        <Field label="Unit">
          <Select options={UNITS} value={unit} onChange={(event) => setUnit(event.target.value)} />
        </Field>
      </div>
    </FormDialog>
  );
}

export function LiftButton({ kind, player }: { kind: Sanction; player: Named }): ReactNode {
  const [open, setOpen] = useState(false);
  const onSuccess = (): void => toast(`${player.name} is no longer ${WORDS[kind].done}`);
  const lift = useMutation(useTRPC().punishments[kind].lift.mutationOptions({ onSuccess }));
  return (
    <>
      <Button size="sm" onClick={() => setOpen(true)}>
        Lift {kind}
      </Button>
      {open && (
        <ConfirmDialog
          action={`Lift ${kind}`}
          target={player.name}
          danger={false}
          note="optional"
          onClose={() => setOpen(false)}
          onConfirm={(note) => lift.mutateAsync({ id: player.id, note })}
        />
      )}
    </>
  );
}
