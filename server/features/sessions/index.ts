import type { Foundation, Part } from "@/server/features/foundation";
import type { Problem } from "@/server/features/outbox/problem";
import { AllocatorSecret } from "./allocator-secret";
import { Door } from "./door";
import { eosBridgeProvider } from "./eos-bridge-provider";
import { SessionOutbox } from "./session-outbox";
import { sessionProblems } from "./session-problems";
import { ordersIn, type SessionRow, SessionRows, storeOrders } from "./session-rows";
import { webhookProvider } from "./webhook-provider";

/** How far a match's session has come at its allocator. */
export interface SessionProgress extends Pick<SessionRow, "provider" | "step" | "problem" | "calls"> {
  sessionId: string | null;
  nextCallAt: string | null;
}

export interface Sessions extends Part {
  door: Door;
  allocatorSecret: AllocatorSecret;
  /** Empty for the `local` provider. Any further entry is a surplus session, made by a repeated call. */
  ofMatch(matchId: string): Promise<SessionProgress[]>;
  problems(): Promise<Problem[]>;
  /** Begins every call that is due, and resolves to whether this node is the one that does. */
  catchUp(): Promise<boolean>;
}

function progressOf({ provider, allocation, step, problem, dueAt, calls }: SessionRow): SessionProgress {
  return {
    provider,
    sessionId: allocation?.id ?? null,
    step,
    problem,
    nextCallAt: dueAt?.toISOString() ?? null,
    calls,
  };
}

export function createSessions(deps: Foundation): Sessions {
  const { database, lifecycle, clock } = deps;
  const rows = new SessionRows(database.pool);
  const allocatorSecret = new AllocatorSecret(deps);
  const providers = { webhook: webhookProvider(allocatorSecret, clock), "eos-bridge": eosBridgeProvider };
  const { dispatcher } = new SessionOutbox({ ...deps, rows, providers });
  lifecycle.listen({
    beforeCommit: storeOrders,
    afterCommit(batch) {
      if (ordersIn(batch)) dispatcher.wake();
    },
  });
  return {
    door: new Door(deps),
    allocatorSecret,
    ofMatch: async (matchId) => (await rows.ofMatch(matchId)).map(progressOf),
    problems: () => sessionProblems(database.pool, clock.now()),
    catchUp: () => dispatcher.catchUp(),
    async start() {
      await allocatorSecret.createIfMissing();
      dispatcher.start();
    },
    stop: () => dispatcher.stop(),
  };
}
