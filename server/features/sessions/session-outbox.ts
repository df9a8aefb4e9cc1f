import { setTimeout as pause } from "node:timers/promises";
import { Refusal } from "@/server/core/refusal";
import { PROVIDERS } from "@/server/core/sessions";
import type { Allocation, AllocatorRequest, Calls } from "@/server/core/sessions/provider";
import type { Foundation } from "@/server/features/play/foundation";
import type { MatchView } from "@/server/features/play/matches/match-view";
import { errorLine } from "@/server/platform/errors";
import { callRecord, failureOf } from "@/server/platform/outbox/call-log";
import { Dispatcher, type Outbox } from "@/server/platform/outbox/dispatcher";
import { type Call, type Reply, succeeded } from "@/server/platform/outbox/sender";
import { signatureHeaders } from "@/server/platform/outbox/signing";
import type { AllocatorSecret } from "./allocator-secret";
import { CallOrder, type Turn } from "./call-order";
import { afterCall, allocationFailed, created, creating, notCreated, takenOver, unaccounted } from "./session-changes";
import { laneOf, type SessionPatch, type SessionRow, type SessionRows } from "./session-rows";

/** Well past the time at which its match is given up: a session that comes late can still be destroyed. */
const CREATE_TIMEOUT_MS = 30_000;
/** An idempotent call is made again after this long without an answer. The first answer wins. */
const REPEAT_AFTER_MS = 4000;
const CALL_TIMEOUT_MS = 10_000;
const QUEUE_BACKOFF_MS = 5000;
/** A proxy's way of saying that it does not know what the allocator did. */
const GATEWAY_STATUSES = [502, 504];
const GONE_STATUSES = [404, 410];

type Deps = Pick<Foundation, "matches" | "queues" | "clock" | "cluster" | "log"> & {
  rows: SessionRows;
  allocatorSecret: AllocatorSecret;
};
type Request = Omit<Call, "timeoutMs">;

const callsOf = ({ provider }: SessionRow): Calls => PROVIDERS.get(provider)!.calls!;

/**
 * Takes each session through create, attach, start and destroy.
 *
 * Every step can be repeated, and a row stays due until its step is recorded, so a crash only repeats a call. The
 * transaction that ends a match marks its row, and from then on the only step left is to destroy.
 */
export class SessionOutbox implements Outbox<SessionRow> {
  readonly name = "sessions";
  readonly laneWidth = 32;
  readonly laneOf = laneOf;
  readonly dispatcher: Dispatcher<SessionRow>;
  /** This node's calls to create that have not ended. */
  private readonly openCreates = new Set<{ id: string }>();
  /** Only for allocators that name a session by its players. */
  private readonly order = new CallOrder();
  private readonly backOffs = new Map<string, { until: Date; stored: Promise<void> }>();

  constructor(private readonly deps: Deps) {
    this.dispatcher = new Dispatcher(this, deps);
  }

  due(exceptIds: string[]): Promise<SessionRow[]> {
    return this.deps.rows.due(this.deps.clock.now(), exceptIds, this.laneWidth);
  }

  resume(): Promise<void> {
    return this.deps.rows.resume(this.deps.clock.now(), this.idsBeingCreated());
  }

  async work(row: SessionRow): Promise<void> {
    try {
      if (row.matchEnded) await this.destroy(row);
      else if (row.allocation) await this.start(row, row.allocation);
      else if (this.deps.clock.now() < row.giveUpAt) await this.create(row);
      else await this.giveUp(row);
    } catch (error) {
      // Retention has deleted the match.
      if (!(error instanceof Refusal && error.code === "not_found")) throw error;
      await this.markEnded(row);
    }
  }

  private async create(known: SessionRow): Promise<void> {
    const { rows, matches } = this.deps;
    const calls = callsOf(known);
    const match = await matches.get(known.matchId);
    const turn = calls.namesByPlayers ? await this.turnToCreate(known, match) : { end: () => {} };
    if (!turn) return;
    let row: SessionRow | null = null;
    try {
      const request = await this.sign(calls.create(known, match));
      row = await rows.replace(known, creating(known, calls.idempotent ? this.after(REPEAT_AFTER_MS) : null));
      if (!row) return;
      const call = { id: row.id };
      this.openCreates.add(call);
      this.dispatcher.detach(this.awaitCreation(row, request, () => this.openCreates.delete(call)).finally(turn.end));
      this.wakeWhenDue(row);
    } finally {
      if (!row) turn.end();
    }
  }

  /**
   * The players' last session may have the id that this one will get, so the call to destroy it goes first. Resolves to
   * null if that takes all the time that this match has.
   */
  private async turnToCreate({ url, attempts, giveUpAt }: SessionRow, { teams }: MatchView): Promise<Turn | null> {
    const playerIds = teams.flatMap(({ players }) => players.map(({ id }) => id));
    const previous = attempts === 0 && (await this.deps.rows.undestroyed(url, playerIds));
    if (previous) this.dispatcher.detach(this.destroy(previous));
    const turn = this.order.take({ url, playerIds });
    const leftMs = Math.max(1, giveUpAt.getTime() - this.deps.clock.now().getTime());
    if (await Promise.race([turn.ready, pause(leftMs, null, { ref: false })])) return turn;
    turn.end();
    return null;
  }

  private async awaitCreation(row: SessionRow, request: Request, forget: () => void): Promise<void> {
    const { rows, clock } = this.deps;
    const at = clock.now();
    const reply = await this.dispatcher.sender.send({ ...request, timeoutMs: CREATE_TIMEOUT_MS });
    const outcome = readCreation(row, reply);
    if (typeof outcome === "string") {
      const call = callRecord(reply, at, outcome);
      await this.record(row, (latest, now) => notCreated(latest, call, createdNothing(reply), now)).finally(forget);
      return;
    }
    const call = callRecord(reply, at, null);
    const stored = await this.record(row, (latest, now) => created(latest, call, outcome, now)).finally(forget);
    if (stored.allocation?.id !== outcome.id) {
      await this.dispatcher.storeDespiteOutage(() => rows.addSurplus(row, outcome, clock.now()));
    } else if (!stored.matchEnded) {
      // `start` would do this too, but players should not wait for room in its lane.
      await this.attach(stored, outcome);
    }
  }

  /** The queue is held back first, or its next pass would match the same tickets at once. */
  private async giveUp(known: SessionRow): Promise<void> {
    const { rows, matches, clock, log } = this.deps;
    const row = await rows.replace(known, allocationFailed(known, clock.now()));
    if (!row) return;
    log.warn({ matchId: row.matchId, queue: row.queueId, reason: row.problem }, "A session could not be created");
    await this.backOff(row.queueId);
    await matches.failAllocation(row.matchId);
    await this.markEnded(row);
  }

  /** Matches that fail within a second of each other share one write to their queue. */
  private backOff(queueId: string): Promise<void> {
    const recent = this.backOffs.get(queueId);
    if (recent && recent.until > this.after(QUEUE_BACKOFF_MS - 1000)) return recent.stored;
    const until = this.after(QUEUE_BACKOFF_MS);
    const stored = this.deps.queues.backOff(queueId, until);
    this.backOffs.set(queueId, { until, stored });
    return stored;
  }

  private attach({ matchId, provider }: SessionRow, allocation: Allocation): Promise<MatchView> {
    return this.deps.matches.attachSession(matchId, { ...allocation, provider });
  }

  private async start(row: SessionRow, allocation: Allocation): Promise<void> {
    if ((await this.attach(row, allocation)).endedAt) await this.markEnded(row);
    else if (!callsOf(row).namesByPlayers) await this.callStart(row);
    else await this.order.run({ url: row.url, id: allocation.id }, () => this.callStart(row));
  }

  private async callStart(row: SessionRow): Promise<void> {
    const { matches, clock } = this.deps;
    const at = clock.now();
    const reply = await this.send(callsOf(row).start(row));
    if (succeeded(reply)) await this.dispatcher.storeDespiteOutage(() => matches.start(row.matchId));
    const call = callRecord(reply, at, failureOf(reply));
    await this.record(row, (latest, now) => afterCall(latest, "start", call, now));
  }

  private async destroy(row: SessionRow): Promise<void> {
    const { rows, clock } = this.deps;
    const at = clock.now();
    const mayStillAnswer = row.unanswered > 0 && this.idsBeingCreated().includes(row.id);
    if (!row.allocation && mayStillAnswer) {
      await rows.replace(row, { dueAt: this.after(1000) });
    } else if (row.unanswered > 0 && !callsOf(row).idempotent) {
      await rows.replace(row, unaccounted(row, at));
    } else if (!row.allocation && row.unanswered <= 0) {
      await rows.replace(row, { step: "closed", dueAt: null });
    } else if (row.allocation && callsOf(row).namesByPlayers) {
      const { id } = row.allocation;
      await this.order.run({ url: row.url, id }, () => this.destroyUnlessReused(row, id));
    } else {
      await this.callDestroy(row);
    }
  }

  private async destroyUnlessReused(known: SessionRow, sessionId: string): Promise<void> {
    const { rows } = this.deps;
    const row = await rows.find(known.id);
    if (!row || row.step === "closed") return;
    // While this call waited for its turn, the same call was made for a rematch's sake, or the other way round.
    if (row.revision !== known.revision && row.calls.at(-1)?.action === "destroy") return;
    if (await rows.isInUse(row.url, sessionId)) await this.record(row, takenOver);
    else await this.callDestroy(row);
  }

  private async callDestroy(row: SessionRow): Promise<void> {
    const at = this.deps.clock.now();
    const reply = await this.send(callsOf(row).destroy(row));
    const call = callRecord(reply, at, GONE_STATUSES.includes(reply.status ?? 0) ? null : failureOf(reply));
    // If the session's id arrived meanwhile, the row stays due, and the call is made again with it.
    await this.record(row, (latest, now) =>
      latest.allocation?.id === row.allocation?.id ? afterCall(latest, "destroy", call, now) : {},
    );
  }

  private async markEnded(row: SessionRow): Promise<void> {
    await this.record(row, ({ matchEnded }, now) => (matchEnded ? {} : { matchEnded: true, dueAt: now }));
  }

  private async sign({ signedAs: id, ...request }: AllocatorRequest): Promise<Request> {
    if (!id) return request;
    const { allocatorSecret, clock } = this.deps;
    const signature = signatureHeaders({ id, body: request.body ?? "" }, await allocatorSecret.load(), clock.now());
    return { ...request, headers: { ...signature, "idempotency-key": id } };
  }

  private async send(request: AllocatorRequest): Promise<Reply> {
    return this.dispatcher.sender.send({ ...(await this.sign(request)), timeoutMs: CALL_TIMEOUT_MS });
  }

  private async record(known: SessionRow, decide: (row: SessionRow, now: Date) => SessionPatch): Promise<SessionRow> {
    const { rows, clock } = this.deps;
    const row = await this.dispatcher.storeDespiteOutage(() =>
      rows.change(known, (latest) => decide(latest, clock.now())),
    );
    this.wakeWhenDue(row);
    return row;
  }

  private wakeWhenDue({ dueAt }: SessionRow): void {
    const delayMs = dueAt ? dueAt.getTime() - this.deps.clock.now().getTime() : 0;
    if (delayMs > 0 && delayMs <= CALL_TIMEOUT_MS) this.dispatcher.wakeIn(delayMs);
  }

  private idsBeingCreated(): string[] {
    return [...this.openCreates].map(({ id }) => id);
  }

  private after(delayMs: number): Date {
    return new Date(this.deps.clock.now().getTime() + delayMs);
  }
}

/** The session, or why there is none. */
function readCreation(row: SessionRow, reply: Reply): Allocation | string {
  try {
    return failureOf(reply) ?? reply.fault ?? callsOf(row).read(reply.body, row);
  } catch (error) {
    return errorLine(error);
  }
}

function createdNothing(reply: Reply): boolean {
  if (reply.status === null) return !reply.reached;
  return !succeeded(reply) && !GATEWAY_STATUSES.includes(reply.status);
}
