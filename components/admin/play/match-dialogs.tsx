"use client";

import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import type { Named } from "@/components/admin/moderation/sanction-dialogs";
import { useTRPC } from "@/components/admin/shell/trpc";
import { ConfirmDialog } from "@/components/ui/dialog";
import { Field } from "@/components/ui/field";
import { Input, Select } from "@/components/ui/input";
import { toast } from "@/components/ui/toast";
import { type Match, seatsOf } from "../history/match-table";
import { describeRanks, matchTitle, teamLabel } from "./match-words";

interface MatchDialogProps {
  match: Match;
  onClose: () => void;
}

const VOID = "void";
const RANKED = "ranked";
const TWO_TEAM_RESULTS = [
  [1, 2],
  [2, 1],
  [1, 1],
];

function resultOptions(match: Match): { value: string; label: string }[] {
  const results =
    match.teams.length === 2
      ? TWO_TEAM_RESULTS.map((ranks) => ({ value: JSON.stringify(ranks), label: describeRanks(match, ranks) }))
      : [{ value: RANKED, label: "Rank the teams" }];
  return match.status === "cancelled" ? results : [...results, { value: VOID, label: "No result: void the match" }];
}

/** Sets, replaces or voids a result. */
export function ResultDialog({ match, onClose }: MatchDialogProps): ReactNode {
  const trpc = useTRPC();
  const { id, teams } = match;
  const [choice, setChoice] = useState(teams.length === 2 ? "" : RANKED);
  const [ranks, setRanks] = useState(teams.map((_, team) => String(match.ranks?.[team] ?? "")));
  const set = useMutation(trpc.matches.setResult.mutationOptions({ onSuccess: () => toast("Result saved") }));
  const undo = useMutation(trpc.matches.voidResult.mutationOptions({ onSuccess: () => toast("Result voided") }));
  const confirm = (note?: string): Promise<unknown> =>
    choice === VOID
      ? undo.mutateAsync({ id, note })
      : set.mutateAsync({ id, note, ranks: choice === RANKED ? ranks.map(Number) : (JSON.parse(choice) as number[]) });
  const claims = seatsOf(match).flatMap(({ name, report }) =>
    report ? `${name} reported: ${describeRanks(match, report)}` : [],
  );
  return (
    <ConfirmDialog
      action={choice === VOID ? "Void result" : "Set result"}
      target={matchTitle(match)}
      description="Ratings are corrected, also if the players have played since."
      danger={choice === VOID}
      note="optional"
      onClose={onClose}
      onConfirm={confirm}
    >
      {claims.length > 0 && (
        <ul className="space-y-1 rounded-md bg-subtle px-3 py-2 wrap-anywhere">
          {claims.map((claim, index) => (
            <li key={index}>{claim}</li>
          ))}
        </ul>
      )}
      <Field label="Result">
        <Select
          required
          options={resultOptions(match)}
          value={choice}
          onChange={(event) => setChoice(event.target.value)}
        >
          <option value="">Choose…</option>
        </Select>
      </Field>
      {choice === RANKED && (
        <div className="grid grid-cols-2 gap-3">
          {teams.map((team, index) => (
            <Field
              key={index}
              label={`Rank of ${teamLabel(team)}`}
              hint={index === 0 && "1 is best. Equal ranks draw."}
            >
              <Input
                type="number"
                min={1}
                required
                value={ranks[index]}
                onChange={(event) => setRanks(ranks.with(index, event.target.value))}
              />
            </Field>
          ))}
        </div>
      )}
    </ConfirmDialog>
  );
}

export function CancelDialog({ match, onClose }: MatchDialogProps): ReactNode {
  const cancel = useMutation(useTRPC().matches.cancel.mutationOptions({ onSuccess: () => toast("Match cancelled") }));
  return (
    <ConfirmDialog
      action="Cancel match"
      target={matchTitle(match)}
      description={`Nobody is punished. Its players ${match.session ? "can queue again" : "return to the queue"}.`}
      note="optional"
      onClose={onClose}
      onConfirm={(note) => cancel.mutateAsync({ id: match.id, note })}
    />
  );
}

export function KickDialog(props: { matchId: string; player: Named; onClose: () => void }): ReactNode {
  const { matchId, player, onClose } = props;
  const onSuccess = (): void => toast(`${player.name} is out of the match`);
  const kick = useMutation(useTRPC().moderation.kick.mutationOptions({ onSuccess }));
  return (
    <ConfirmDialog
      action="Kick player"
      target={player.name}
      description="They get no cooldown. A match that is being played goes on; one that has no session yet is cancelled."
      note="optional"
      onClose={onClose}
      onConfirm={(note) => kick.mutateAsync({ id: matchId, playerId: player.id, note })}
    />
  );
}
