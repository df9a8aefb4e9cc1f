import type { Foundation } from "@/server/features/play/foundation";
import type { Listener } from "@/server/features/play/store/store";
import type { Part } from "@/server/platform/platform";
import type { Problem } from "@/server/platform/problem";
import { AllocatorSecret } from "./allocator-secret";
import { JoinTokenChecks } from "./join-token-checks";
import { SessionOutbox } from "./session-outbox";
import { sessionProblems } from "./session-problems";
import { sessionWorkIn, type SessionRow, SessionRows, storeSessionWork } from "./session-rows";

/** How far a match's session has come at its allocator. */
export interface SessionProgress extends Pick<SessionRow, "provider" | "step" | "problem" | "calls"> {
  sessionId: string | null;
  nextCallAt: string | null;
}

export interface Sessions extends Part {
  joinTokens: JoinTokenChecks;
  allocatorSecret: AllocatorSecret;
  /** Empty for the `local` provider. Any further entry is a surplus session, made by a repeated call. */
  ofMatch(matchId: string): Promise<SessionProgress[]>;
  problems(): Promise<Problem[]>;
  /** Begins every call that is due, and resolves to whether this node is the one that does. */
  catchUp(): Promise<boolean>;
  listener: Listener;
  dropOld(): Promise<void>;
}

function progressOf({ provider, allocation, step, problem, dueAt, calls }: SessionRow): SessionProgress {
  const nextCallAt = dueAt?.toISOString() ?? null;
  return { provider, sessionId: allocation?.id ?? null, step, problem, nextCallAt, calls };
}

export function createSessions(deps: Foundation): Sessions {
  const { database, clock } = deps;
  const rows = new SessionRows(database.pool);
  const allocatorSecret = new AllocatorSecret(deps);
  const { dispatcher } = new SessionOutbox({ ...deps, rows, allocatorSecret });
  return {
    joinTokens: new JoinTokenChecks(deps),
    allocatorSecret,
    ofMatch: async (matchId) => (await rows.ofMatch(matchId)).map(progressOf),
    problems: () => sessionProblems(database.pool, clock.now()),
    listener: {
      beforeCommit: storeSessionWork,
      afterCommit: (batch) => void (sessionWorkIn(batch) && dispatcher.wake()),
    },
    dropOld: () => rows.dropOld(clock.now()),
    catchUp: () => dispatcher.catchUp(),
    async start() {
      await allocatorSecret.createIfMissing();
      dispatcher.start();
    },
    stop: () => dispatcher.stop(),
  };
}
