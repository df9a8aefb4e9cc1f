import { DoorClosed, Swords, UserPlus } from "lucide-react";
import type { FormEvent, ReactNode } from "react";
import { LIMITS } from "@/client";
import { Field } from "@/components/ui/field";
import { Input } from "@/components/ui/input";
import { Notice } from "@/components/ui/notice";
import { EmptyState } from "@/components/ui/states";
import type { LobbyQueue } from "@/server/features/queues/lobby-view";
import { CreateAccountDialog } from "../account/account-dialogs";
import { useAction, useLobby, useOwnProfile } from "../context";
import { Action, HEADLINE, LARGE_CONTROL, Panel } from "../scenery";
import { useStored } from "../stored";
import { askToNotify } from "./alerts";
import { AttributeField } from "./attribute-field";
import { lastChoices, withValue } from "./choices";
import { PingList } from "./ping-list";
import { QueueCard } from "./queue-card";
import { useSearch } from "./use-search";

export const fitsParty = ({ teams }: LobbyQueue, size: number): boolean => teams.some((team) => team.size >= size);

/** What a private code does in this queue, told before the player searches. */
function aboutCode({ privateMatches, rated }: LobbyQueue, hasCode: boolean): string | undefined {
  if (privateMatches === "refused")
    return `This queue has no private matches.${hasCode ? " Clear the code to search." : ""}`;
  const unrated = rated && privateMatches === "unrated";
  if (!hasCode) return unrated ? "A match by private code is unrated." : undefined;
  return `You will meet only players who enter the same code.${unrated ? " The match is unrated." : ""}`;
}

export function QueuePicker(): ReactNode {
  const { state, queues, demo, showDialog } = useLobby();
  const profile = useOwnProfile().data;
  const chosen = useStored(lastChoices) ?? {};
  const [busy, run] = useAction();

  const partySize = state.party?.members.length ?? 1;
  const fitting = queues.filter((one) => fitsParty(one, partySize));
  const needsAccount = (one: LobbyQueue): boolean => !one.guests && state.player.kind === "guest";
  const queue =
    fitting.find(({ id }) => id === chosen.queue) ?? fitting.find((one) => !needsAccount(one)) ?? fitting[0];
  const isKeptOut = queue !== undefined && needsAccount(queue);
  const { attributes, code, start } = useSearch(queue);
  const isCodeRefused = queue?.privateMatches === "refused" && Boolean(code);
  const codeHint = queue && aboutCode(queue, Boolean(code));

  const submit = (event: FormEvent): void => {
    event.preventDefault();
    if (isKeptOut) return showDialog((close) => <CreateAccountDialog onClose={close} />);
    askToNotify();
    run(start);
  };

  if (queues.length === 0) {
    return (
      <Panel>
        <EmptyState icon={DoorClosed} title="No queue is open">
          They appear here as soon as one opens.
        </EmptyState>
      </Panel>
    );
  }
  return (
    <Panel className="lobby-enter">
      <form onSubmit={submit} className="space-y-5 p-4 sm:p-6">
        <fieldset className="min-w-0">
          <legend>
            <h1 className={`${HEADLINE} mb-4 text-xl sm:text-2xl`}>Choose a queue</h1>
          </legend>
          <div className="grid grid-cols-1 gap-2.5 sm:grid-cols-3 sm:gap-3">
            {queues.map((one) => (
              <QueueCard
                key={one.id}
                queue={one}
                rating={state.ratings[one.id] ?? profile?.ratings[one.id]?.rating}
                checked={one === queue}
                obstacle={fitting.includes(one) ? null : "Your party is too large"}
                needsAccount={needsAccount(one)}
                onChoose={() => lastChoices.set({ ...chosen, queue: one.id })}
              />
            ))}
          </div>
        </fieldset>
        {isKeptOut && (
          <Notice tone="accent" title={`${queue.name} is closed to guests`}>
            Create an account to play it. You keep your name, ratings and history.
          </Notice>
        )}
        <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
          {queue?.attributes.map((declared) => (
            <AttributeField
              key={declared.name}
              declared={declared}
              value={attributes[declared.name]}
              onChange={(value) =>
                lastChoices.set({ ...chosen, attributes: withValue(chosen.attributes, declared.name, value) })
              }
            />
          ))}
          <Field label="Private code" hint={codeHint} error={isCodeRefused ? codeHint : null}>
            <Input
              className={LARGE_CONTROL}
              placeholder="Optional, to meet a friend"
              maxLength={LIMITS.idLength}
              autoComplete="off"
              value={chosen.code ?? ""}
              onChange={(event) => lastChoices.set({ ...chosen, code: event.target.value })}
            />
          </Field>
        </div>
        <PingList needed={queue?.needsPings ?? false} />
        <div className="sticky bottom-3 z-10">
          <Action
            type="submit"
            icon={isKeptOut ? UserPlus : Swords}
            busy={busy}
            disabled={!queue || (isCodeRefused && !isKeptOut)}
          >
            {isKeptOut ? "Create an account" : "Find match"}
          </Action>
        </div>
        {demo && !code && (
          <p className="text-center text-xs text-muted">This is a demo: bots fill every match at once.</p>
        )}
      </form>
    </Panel>
  );
}
