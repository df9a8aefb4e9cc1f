import type { Foundation } from "@/server/features/play/foundation";
import type { Listener } from "@/server/features/play/store/store";
import type { Transaction } from "@/server/platform/database";
import type { Part } from "@/server/platform/platform";
import type { Problem } from "@/server/platform/problem";
import { Deliveries, type DirectEvent } from "./deliveries";
import { DeliveryOutbox } from "./delivery-outbox";
import { Endpoints } from "./endpoints";
import { eventListener } from "./event-listener";
import { type Health, healthOfAll, webhookProblems } from "./health";
import { WantedEvents } from "./wanted-events";

export interface Webhooks extends Part {
  endpoints: Endpoints;
  deliveries: Deliveries;
  /** Queues an event for one webhook in the caller's transaction. False if the webhook is gone or disabled. */
  enqueue(transaction: Transaction, event: DirectEvent): Promise<boolean>;
  /** After that transaction has committed, saves the event waiting for the next poll. */
  wake(): void;
  /** What staff who are not admins may know of webhooks. */
  names(): Promise<{ id: string; name: string; enabled: boolean }[]>;
  /** By webhook id. */
  health(): Promise<Map<string, Health>>;
  problems(): Promise<Problem[]>;
  /** Begins every call that is due, and resolves to whether this node is the one that does. */
  catchUp(): Promise<boolean>;
  listener: Listener;
  dropOld(): Promise<void>;
}

export function createWebhooks(deps: Foundation): Webhooks {
  const { database, clock, cluster } = deps;
  const wanted = new WantedEvents(cluster);
  const endpoints = new Endpoints({ database, clock, onChange: () => wanted.changed() });
  const outbox = new DeliveryOutbox({ ...deps, endpoints });
  const { dispatcher } = outbox;
  const wake = (): void => dispatcher.wake();
  const deliveries = new Deliveries({ database, clock, wake });
  return {
    endpoints,
    deliveries,
    enqueue: (transaction, event) => deliveries.enqueue(transaction, event),
    wake,
    names: async () => (await endpoints.list()).map(({ id, name, enabled }) => ({ id, name, enabled })),
    health: async () => new Map((await healthOfAll(database.pool, clock.now())).map(({ id, health }) => [id, health])),
    problems: () => webhookProblems(database, clock.now()),
    listener: eventListener(wanted, wake),
    dropOld: () => outbox.dropOld(),
    catchUp: () => dispatcher.catchUp(),
    start: () => dispatcher.start(),
    stop: () => dispatcher.stop(),
  };
}
