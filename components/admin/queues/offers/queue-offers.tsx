"use client";

import type { ReactNode } from "react";
import type { QueueConfig } from "@/server/core/queue-config";
import type { Fields } from "../rule-editor/draft";
import { Offer } from "./offer";
import { lackingProtections } from "./protections";

interface Props {
  queueId: string;
  config: QueueConfig;
  /** Opens the rule editor, with these values in its draft. */
  onEdit: (changes: Fields) => void;
}

/** What new queues start with, and this one lacks. */
export function QueueOffers({ queueId, config, onEdit }: Props): ReactNode {
  const protections = lackingProtections(config);
  return (
    <>
      {protections.length > 0 && (
        <Offer
          storageKey={`matchwright.protections-declined.${queueId}`}
          title="This queue's ratings can be gamed"
          acceptLabel="Add protections"
          declineLabel="Keep as it is"
          onAccept={() => onEdit(Object.fromEntries(protections.flatMap(({ change }) => Object.entries(change))))}
        >
          <ul className="list-disc pl-4">
            {protections.map(({ sentence }) => (
              <li key={sentence}>{sentence}</li>
            ))}
          </ul>
          You review the change before you save it.
        </Offer>
      )}
      {!config.patience && config.rating.system !== "none" && (
        <Offer
          storageKey={`matchwright.patience-declined.${queueId}`}
          title="This queue takes the first match that its rules allow"
          acceptLabel="Try patience"
          declineLabel="No, thanks"
          onAccept={() => onEdit({})}
        >
          Patience trades a little waiting for closer matches. See what it would do before you save it.
        </Offer>
      )}
    </>
  );
}
