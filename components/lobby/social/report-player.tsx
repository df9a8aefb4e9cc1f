import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client";
import { FormDialog } from "@/components/ui/dialog";
import { Field } from "@/components/ui/field";
import { Textarea } from "@/components/ui/input";
import { toast } from "@/components/ui/toast";
import { callAsPlayer } from "../identity";
import { Pill } from "../scenery";
import { labelOf } from "../words";
import type { Other } from "./blocks";

const REASONS = ["cheating", "abuse", "griefing", "other"];

export function ReportPlayerDialog({
  player,
  matchId,
  onClose,
}: {
  player: Other;
  matchId?: string;
  onClose: () => void;
}): ReactNode {
  const [reason, setReason] = useState<string>();
  const [details, setDetails] = useState("");
  const send = async (): Promise<void> => {
    await callAsPlayer("POST /me/reports", {
      playerId: player.id,
      matchId,
      reason,
      details: details.trim() || undefined,
    });
    toast("Your report has gone to the moderators.");
  };
  return (
    <FormDialog
      title={`Report “${player.name}”`}
      description="Only moderators see your report."
      submitLabel="Send report"
      disabled={!reason}
      onSubmit={send}
      onClose={onClose}
    >
      <fieldset className="grid grid-cols-2 gap-2">
        <legend className="mb-1 text-[13px] font-medium">Reason</legend>
        {REASONS.map((one) => (
          <Pill key={one} name="reason" checked={one === reason} onChange={() => setReason(one)}>
            {labelOf(one)}
          </Pill>
        ))}
      </fieldset>
      <Field label="What happened?" hint="Optional.">
        <Textarea maxLength={LIMITS.noteLength} value={details} onChange={(event) => setDetails(event.target.value)} />
      </Field>
    </FormDialog>
  );
}
