import { Crown, LogOut, UserMinus, UsersRound } from "lucide-react";
import { type FormEvent, type ReactNode, useEffect, useState } from "react";
import { LIMITS, type PartyState } from "@/client";
import { Button } from "@/components/ui/button";
import { CopyButton } from "@/components/ui/copy";
import { ConfirmDialog } from "@/components/ui/dialog";
import { Input } from "@/components/ui/input";
import { MenuItem } from "@/components/ui/menu";
import { toastError } from "@/components/ui/toast";
import { useAction, useLobby } from "../context";
import { askToNotify } from "../play/alerts";
import { EYEBROW, LARGE_CONTROL, Panel } from "../scenery";
import type { Other } from "./blocks";
import { Chat } from "./chat";
import { PlayerMenu, PlayerName } from "./player-line";
import { useRoom } from "./use-room";

/** Joins the party of a link `/?party=CODE`, once: a reload after leaving it must not join again. */
export function usePartyLink(): void {
  const { client } = useLobby();
  useEffect(() => {
    const url = new URL(location.href);
    const code = url.searchParams.get("party");
    if (!code) return;
    url.searchParams.delete("party");
    history.replaceState(null, "", url);
    client.party.join(code).catch(toastError);
  }, [client]);
}

export function PartyPanel(): ReactNode {
  const { party } = useLobby().state;
  return <Panel aria-label="Party">{party ? <Party key={party.id} party={party} /> : <NoParty />}</Panel>;
}

function NoParty(): ReactNode {
  const { client } = useLobby();
  const [code, setCode] = useState("");
  const [busy, run] = useAction();
  const join = (event: FormEvent): void => {
    event.preventDefault();
    askToNotify();
    // A whole link may have been pasted.
    run(() => client.party.join(code.replace(/^.*party=/, "")));
  };
  return (
    <div className="space-y-3 p-4 sm:p-5">
      <h2 className={EYEBROW}>Party</h2>
      <p className="text-muted">Queue with friends, and land on the same team.</p>
      <Button
        icon={UsersRound}
        disabled={busy}
        onClick={() => run(() => client.party.create())}
        className="h-11! w-full rounded-lg!"
      >
        Create party
      </Button>
      <form onSubmit={join} className="flex gap-2">
        <Input
          aria-label="Party code"
          placeholder="Party code"
          required
          maxLength={LIMITS.urlLength}
          autoComplete="off"
          autoCapitalize="characters"
          value={code}
          onChange={(event) => setCode(event.target.value)}
          className={`${LARGE_CONTROL} flex-1`}
        />
        <Button type="submit" disabled={busy} className="h-11! rounded-lg! px-4!">
          Join
        </Button>
      </form>
    </div>
  );
}

function Party({ party }: { party: PartyState }): ReactNode {
  const { client, state, showDialog } = useLobby();
  const room = useRoom(party.channel);
  const [busy, run] = useAction();
  const askToKick = ({ id, name }: Other): void =>
    showDialog((close) => (
      <ConfirmDialog
        action="Kick"
        target={name}
        description="They leave the party and cannot rejoin it. Any search ends."
        onConfirm={() => client.party.kick(id)}
        onClose={close}
      />
    ));
  return (
    <>
      <div className="space-y-3 p-4 pb-2">
        <div className="flex items-center justify-between">
          <h2 className={EYEBROW}>
            Party {party.members.length}/{party.maxSize}
          </h2>
          <Button
            size="sm"
            variant="ghost"
            icon={LogOut}
            busy={busy}
            onClick={() => run(() => client.party.leave())}
            className="-mr-2"
          >
            Leave party
          </Button>
        </div>
        <div className="flex items-center gap-1 rounded-xl border border-dashed border-line-strong py-2 pr-1 pl-3">
          <p className="mr-auto">
            <span className="block text-xs text-muted">Invite code</span>
            <code className="font-mono text-lg font-bold tracking-widest select-all">{party.code}</code>
          </p>
          <span aria-hidden className="text-xs text-muted">
            Link
          </span>
          <CopyButton label="Copy invite link" text={`${location.origin}/?party=${party.code}`} />
        </div>
        <ul aria-label="Members" className="-mr-2">
          {party.members.map((member) => (
            <li key={member.id} className="flex items-center gap-2 py-1">
              <PlayerName
                player={member}
                detail={room.online.has(member.id) ? <span className="text-success">Online</span> : "Offline"}
              />
              {member.id === party.leader && (
                <Crown role="img" aria-label="Leader" className="size-4 shrink-0 text-warning" />
              )}
              <PlayerMenu player={member}>
                {party.leader === state.player.id && (
                  <MenuItem icon={UserMinus} onSelect={() => askToKick(member)}>
                    Kick from party
                  </MenuItem>
                )}
              </PlayerMenu>
            </li>
          ))}
        </ul>
      </div>
      <Chat room={room} audience="party" />
    </>
  );
}
