import type { ReactNode } from "react";
import type { Notice as NoticeState } from "@/client";
import { Notice } from "@/components/ui/notice";
import { useLobby } from "../context";
import { MatchLobby } from "./match-lobby";
import { MemberWait } from "./member-wait";
import { Punished } from "./punished";
import { QueuePicker } from "./queue-picker";
import { ReadyCheck } from "./ready-check";
import { Result } from "./result";
import { ResultNotices } from "./result-notices";
import { Searching } from "./searching";

const GOOD_NEWS: readonly NoticeState["kind"][] = ["requeued", "match_cancelled"];

/** The main part of the screen, which follows from the player's state alone. */
export function Stage(): ReactNode {
  const { notice, lastResult, status } = useLobby().state;
  return (
    <div className="grid min-w-0 grid-cols-1 gap-4">
      {notice && <Notice tone={GOOD_NEWS.includes(notice.kind) ? "accent" : "warning"}>{notice.message}</Notice>}
      {status !== "ready_check" && <ResultNotices />}
      {lastResult && status === "idle" && <Result result={lastResult} />}
      <Step />
    </div>
  );
}

function Step(): ReactNode {
  const { status, match, ticket, ban, cooldown, party, player } = useLobby().state;
  if (match)
    return status === "in_match" ? (
      <MatchLobby key={match.id} match={match} />
    ) : (
      <ReadyCheck key={match.id} match={match} />
    );
  if (ticket) return <Searching ticket={ticket} />;
  if (ban) return <Punished kind="ban" {...ban} />;
  if (cooldown) return <Punished kind="cooldown" {...cooldown} />;
  return party && party.leader !== player.id ? <MemberWait party={party} /> : <QueuePicker />;
}
