import { DoorClosed, Swords } from "lucide-react";
import type { FormEvent, ReactNode } from "react";
import { LIMITS } from "@/client";
import { Field } from "@/components/ui/field";
import { Input } from "@/components/ui/input";
import { EmptyState } from "@/components/ui/states";
import type { LobbyQueue } from "@/server/features/queues/lobby-view";
import { useAction, useLobby, useOwnProfile } from "../context";
import { Action, HEADLINE, LARGE_CONTROL, Panel } from "../scenery";
import { useStored } from "../stored";
import { askToNotify } from "./alerts";
import { AttributeField } from "./attribute-field";
import { attributesFor, lastChoices, withValue } from "./choices";
import { PingList } from "./ping-list";
import { usePings } from "./pings";
import { QueueCard } from "./queue-card";

/** The filter that carries a private code. */
const CODE_FILTER = "privateCode";

export const fitsParty = ({ teams }: LobbyQueue, size: number): boolean => teams.some((team) => team.size >= size);

export function QueuePicker(): ReactNode {
  const { client, state, queues, demo } = useLobby();
  const profile = useOwnProfile().data;
  const chosen = useStored(lastChoices) ?? {};
  const pings = usePings();
  const [busy, run] = useAction();

  const partySize = state.party?.members.length ?? 1;
  const fitting = queues.filter((one) => fitsParty(one, partySize));
  const queue = fitting.find(({ id }) => id === chosen.queue) ?? fitting[0];
  const attributes = attributesFor(queue?.attributes ?? [], chosen.attributes, profile?.attributes);
  const code = chosen.code?.trim().toLowerCase();

  const search = (event: FormEvent): void => {
    event.preventDefault();
    if (!queue) return;
    askToNotify();
    run(async () => {
      const latencies = pings.data ?? (queue.needsPings ? (await pings.refetch({ cancelRefetch: false })).data : {});
      await client.search({ queue: queue.id, attributes, latencies, filters: code ? { [CODE_FILTER]: code } : {} });
    });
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
      <form onSubmit={search} className="space-y-5 p-4 sm:p-6">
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
                onChoose={() => lastChoices.set({ ...chosen, queue: one.id })}
              />
            ))}
          </div>
        </fieldset>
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
          <Field label="Private code" hint={code && "You will meet only players who enter the same code."}>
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
          <Action type="submit" icon={Swords} busy={busy} disabled={!queue}>
            Find match
          </Action>
        </div>
        {demo && !code && (
          <p className="text-center text-xs text-muted">This is a demo: bots fill every match at once.</p>
        )}
      </form>
    </Panel>
  );
}
