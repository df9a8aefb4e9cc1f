"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { CalendarRange, TimerOff } from "lucide-react";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { useCan } from "@/components/admin/shell/signed-in";
import { LIVE_LIST, useTRPC } from "@/components/admin/shell/trpc";
import { Button } from "@/components/ui/button";
import { Checkbox } from "@/components/ui/checkbox";
import type { Column } from "@/components/ui/data-table";
import { FormDialog, type FormDialogProps } from "@/components/ui/dialog";
import { Field } from "@/components/ui/field";
import { formatCount } from "@/components/ui/format";
import { Input } from "@/components/ui/input";
import { Notice } from "@/components/ui/notice";
import { EmptyState } from "@/components/ui/states";
import { toast, toastError } from "@/components/ui/toast";
import { type Punishment, PUNISHMENT_COLUMNS, PunishmentTable } from "./punishment-history";
import type { Named } from "./sanction-dialogs";

const MINUTE_MS = 60_000;
const NAMES_SHOWN = 5;

/** It asks nothing, since it takes nothing from anybody. */
export function ClearButton({ player }: { player: Named }): ReactNode {
  const handlers = { onSuccess: () => toast(`${player.name} can queue again`), onError: toastError };
  const clear = useMutation(useTRPC().punishments.clearCooldown.mutationOptions(handlers));
  return (
    <Button size="sm" busy={clear.isPending} onClick={() => clear.mutate({ id: player.id })}>
      Clear
    </Button>
  );
}

interface How {
  resetEscalation: boolean;
  note: string;
}

const PLAINLY: How = { resetEscalation: false, note: "" };

const onSuccess = ({ cleared }: { cleared: number }): void => toast(`Cleared ${formatCount(cleared, "cooldown")}`);

type ClearDialogProps = Omit<FormDialogProps, "submitLabel"> & { how: How; onHow: (how: How) => void };

function ClearDialog({ how, onHow, children, ...dialog }: ClearDialogProps): ReactNode {
  return (
    <FormDialog {...dialog} submitLabel="Clear cooldowns">
      {children}
      <Checkbox
        label="Reset the escalation"
        hint="A player’s next cooldown then counts as their first."
        checked={how.resetEscalation}
        onChange={(resetEscalation) => onHow({ ...how, resetEscalation })}
      />
      <Field label="Note" hint="Optional. Kept in the audit log.">
        <Input
          maxLength={LIMITS.noteLength}
          value={how.note}
          onChange={(event) => onHow({ ...how, note: event.target.value })}
        />
      </Field>
    </FormDialog>
  );
}

function SelectionDialog({ players, onClose }: { players: Named[]; onClose: () => void }): ReactNode {
  const [how, setHow] = useState(PLAINLY);
  const clear = useMutation(useTRPC().moderation.clearCooldowns.mutationOptions({ onSuccess }));
  const names = players.slice(0, NAMES_SHOWN).map(({ name }) => name);
  return (
    <ClearDialog
      title={`Clear ${formatCount(players.length, "cooldown")}?`}
      description={
        names.join(", ") + (players.length > names.length ? ` and ${players.length - names.length} more` : "")
      }
      how={how}
      onHow={setHow}
      onClose={onClose}
      onSubmit={() => clear.mutateAsync({ playerIds: players.map(({ id }) => id), ...how })}
    />
  );
}

/** As a `datetime-local` input writes it. */
function localTime(minutesFromNow: number): string {
  const at = new Date(Date.now() + minutesFromNow * MINUTE_MS);
  return new Date(at.getTime() - at.getTimezoneOffset() * MINUTE_MS).toISOString().slice(0, 16);
}

function RangeDialog({ onClose }: { onClose: () => void }): ReactNode {
  const trpc = useTRPC();
  const [how, setHow] = useState(PLAINLY);
  const [times, setTimes] = useState(() => ({ from: localTime(-60), to: localTime(1) }));
  const [from = "", to = ""] = [times.from, times.to].map((time) => new Date(time).toJSON() ?? "");
  const valid = from !== "" && from < to;
  const range = { from, to, resetEscalation: how.resetEscalation };
  const { data: found } = useQuery(trpc.moderation.countRange.queryOptions(range, { ...LIVE_LIST, enabled: valid }));
  const clear = useMutation(trpc.moderation.clearRange.mutationOptions({ onSuccess }));
  const lapsed = found ? found.players - found.active : 0;
  return (
    <ClearDialog
      title="Clear cooldowns from a time range"
      description="For after an outage: every cooldown that began in this range ends. Times are in your time zone."
      disabled={!valid}
      how={how}
      onHow={setHow}
      onClose={onClose}
      onSubmit={() => clear.mutateAsync({ ...range, ...how })}
    >
      <div className="grid gap-3 sm:grid-cols-2">
        {(["from", "to"] as const).map((end) => (
          <Field key={end} label={end === "from" ? "From" : "To"}>
            <Input
              type="datetime-local"
              required
              value={times[end]}
              onChange={(event) => setTimes({ ...times, [end]: event.target.value })}
            />
          </Field>
        ))}
      </div>
      <Notice tone={valid ? "neutral" : "warning"}>
        {!valid && "The end must be later than the start."}
        {valid && (found ? `This ends ${formatCount(found.active, "cooldown")}.` : "Counting…")}
        {valid && lapsed > 0 && ` It also resets ${formatCount(lapsed, "player")} whose cooldown is over.`}
      </Notice>
    </ClearDialog>
  );
}

const CLEAR_COLUMN: Column<Punishment> = {
  header: "Action",
  hideHeader: true,
  align: "right",
  cell: ({ player }) => <ClearButton player={player} />,
};

export function Cooldowns(): ReactNode {
  const mayModerate = useCan("moderate");
  const [open, setOpen] = useState<"range" | Named[]>();
  const close = (): void => setOpen(undefined);
  const { player, reason, level, began, ends } = PUNISHMENT_COLUMNS;
  const bulkActions = (selected: Punishment[]): ReactNode => (
    <Button size="sm" variant="primary" onClick={() => setOpen(selected.map((row) => row.player))}>
      Clear selected
    </Button>
  );
  return (
    <>
      <PunishmentTable
        label="Active cooldowns"
        title="Active cooldowns"
        description="Clearing one frees the player’s screen at once."
        filters={{ kind: "cooldown", active: true }}
        columns={[player, reason, level, began, ends, ...(mayModerate ? [CLEAR_COLUMN] : [])]}
        rowName={(row) => row.player.name}
        bulkActions={mayModerate ? bulkActions : undefined}
        actions={
          mayModerate && (
            <Button size="sm" icon={CalendarRange} onClick={() => setOpen("range")}>
              Clear a time range
            </Button>
          )
        }
        empty={
          <EmptyState icon={TimerOff} title="Nobody has a cooldown">
            A player gets one for declining a match, and in some queues for missing a ready check.
          </EmptyState>
        }
      />
      {open === "range" && <RangeDialog onClose={close} />}
      {Array.isArray(open) && <SelectionDialog players={open} onClose={close} />}
    </>
  );
}
