import { Flag } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { MatchState, TeamState } from "@/client";
import { Field } from "@/components/ui/field";
import { Select } from "@/components/ui/input";
import { Notice } from "@/components/ui/notice";
import { useAction, useLobby } from "../context";
import { Action, LARGE_CONTROL, Pill } from "../scenery";
import { ordinal } from "../words";
import { describeResult, isSameResult, teamName } from "./match-words";
import { PendingReport, WhenItStands } from "./pending-report";

export function ReportResult({ match }: { match: MatchState }): ReactNode {
  const { client } = useLobby();
  const { teams = [], team = 0, report, othersReport } = match;
  // 0 stands for a team that has no place yet.
  const [ranks, setRanks] = useState<number[]>(() => teams.map(() => (teams.length === 1 ? 1 : 0)));
  const [busy, run] = useAction();

  if (match.results === "server") return <Notice>The game reports the result when the match ends.</Notice>;
  if (report) return <PendingReport match={match} report={report} />;

  const isComplete = ranks.every((rank) => rank > 0);
  const disagrees = isComplete && othersReport && !isSameResult(ranks, othersReport);
  const judge = match.majority ? "the majority decides, or without one a moderator" : "a moderator decides";
  return (
    <div className="space-y-3">
      {teams.length > 1 && (
        <fieldset className="min-w-0">
          <legend className="mb-2 font-semibold">How did the match end?</legend>
          {teams.length === 2 ? (
            <WinOrLose team={team} isAlone={teams[team]?.players.length === 1} ranks={ranks} onChange={setRanks} />
          ) : (
            <Placings teams={teams} ranks={ranks} onChange={setRanks} />
          )}
        </fieldset>
      )}
      {othersReport && (
        <Notice tone={disagrees ? "warning" : "neutral"}>
          Another player reported {describeResult(othersReport, teams)}.{" "}
          <WhenItStands match={match} told={othersReport} />
          {disagrees && ` If you report otherwise, ${judge}.`}
        </Notice>
      )}
      <Action icon={Flag} busy={busy} disabled={!isComplete} onClick={() => run(() => client.report(ranks, match.id))}>
        Report result
      </Action>
    </div>
  );
}

interface RanksProps {
  ranks: number[];
  onChange: (ranks: number[]) => void;
}

function WinOrLose({ team, isAlone, ranks, onChange }: RanksProps & { team: number; isAlone: boolean }): ReactNode {
  const win = team === 0 ? [1, 2] : [2, 1];
  const who = isAlone ? "I" : "We";
  const options = [
    [`${who} won`, win],
    ["Draw", [1, 1]],
    [`${who} lost`, [...win].reverse()],
  ] as const;
  return (
    <div className="flex gap-2">
      {options.map(([label, option]) => (
        <Pill key={label} name="result" checked={option.join() === ranks.join()} onChange={() => onChange([...option])}>
          {label}
        </Pill>
      ))}
    </div>
  );
}

function Placings({ teams, ranks, onChange }: RanksProps & { teams: TeamState[] }): ReactNode {
  const places = teams.map((_, index) => ({ value: String(index + 1), label: ordinal(index + 1) }));
  return (
    <div className="grid grid-cols-2 gap-3 sm:grid-cols-3">
      {teams.map((team, index) => (
        <Field key={index} label={<span className="block truncate">{teamName(team)}</span>}>
          <Select
            className={LARGE_CONTROL}
            options={[{ value: "0", label: "Place…" }, ...places]}
            value={String(ranks[index])}
            onChange={(event) => onChange(ranks.map((rank, at) => (at === index ? Number(event.target.value) : rank)))}
          />
        </Field>
      ))}
      <p className="col-span-full text-xs text-muted">Give teams that drew the same place.</p>
    </div>
  );
}
