import { Hourglass } from "lucide-react";
import type { ReactNode } from "react";
import type { PartyState } from "@/client";
import { useLobby } from "../context";
import { HEADLINE, Panel } from "../scenery";
import { AttributeField } from "./attribute-field";
import { memberChoices, useMemberAttributes, withValue } from "./choices";
import { PingList } from "./ping-list";
import { fitsParty } from "./queue-picker";

/** A member cannot know which queue the leader will choose, so they see the attributes of all that fit. */
export function MemberWait({ party }: { party: PartyState }): ReactNode {
  const queues = useLobby().queues.filter((queue) => fitsParty(queue, party.members.length));
  const attributes = useMemberAttributes();
  const declared = new Map(queues.flatMap((queue) => queue.attributes.map((one) => [one.name, one] as const)));
  const leader = party.members.find(({ id }) => id === party.leader)?.name;
  return (
    <Panel className="lobby-enter lobby-glow space-y-6 p-4 sm:p-6">
      <div className="flex flex-col items-center gap-2 py-6 text-center">
        <Hourglass aria-hidden className="mb-2 size-10 text-accent" />
        <h1 className={`${HEADLINE} text-2xl sm:text-3xl`}>Waiting for {leader}</h1>
        <p className="text-base text-muted">The party&apos;s leader chooses the queue and starts the search.</p>
      </div>
      <div className="grid grid-cols-1 gap-4 empty:hidden sm:grid-cols-2">
        {[...declared.values()].map((one) => (
          <AttributeField
            key={one.name}
            declared={one}
            unset="As the leader"
            value={attributes[one.name]}
            onChange={(value) =>
              memberChoices.set({ partyId: party.id, attributes: withValue(attributes, one.name, value) })
            }
          />
        ))}
      </div>
      <PingList needed={false} />
    </Panel>
  );
}
