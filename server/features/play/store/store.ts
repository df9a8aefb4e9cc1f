import { LIMITS } from "@/client/limits";
import { Refusal } from "@/server/core/refusal";
import type { QueueCatalog } from "@/server/features/queues/catalog";
import type { Clock } from "@/server/platform/clock";
import { type Database, isDatabaseAway, type Sql } from "@/server/platform/database";
import type { Log } from "@/server/platform/log";
import { inTransaction } from "@/server/platform/sql";
import type { PlayEvent } from "./events";
import { Intake } from "./intake";
import { channelsOf, type Move, movesSince } from "./moves";
import { QueueVersions } from "./queue-versions";
import { BY_KEY_ONLY, lockAndLoad, type Needs, writeChanges } from "./storage";
import { NeedsLock, type Workset } from "./workset";

/** What one transaction did. */
export interface Batch {
  work: Workset;
  events: readonly PlayEvent[];
  /** Who entered or left the channel of a party, ready check or match. */
  moves: readonly Move[];
  commandCount: number;
  /** By `performance.now()`. */
  startedAt: number;
}

/** How other features follow the store without it knowing them. `main.ts` lists them. */
export interface Listener {
  /** Writes that must commit with the batch or not at all. It may run again if the batch is retried. */
  beforeCommit?(batch: Batch, sql: Sql): Promise<void>;
  afterCommit?(batch: Batch): void;
}

interface Command {
  needs: Needs;
  decide(work: Workset): unknown;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

type Holds = (work: Workset) => void;

const ATTEMPTS = 8;
/** A deadlock, or two nodes creating the same row: the next attempt sees the other's work. */
const RACE_CODES = new Set(["40P01", "23505"]);

/**
 * The one way in which players, tickets, matches, parties and punishments change.
 *
 * Commands that arrive while a transaction is under way form the next batch: lock and load, decide in memory, write
 * with set-based SQL, commit, and only then tell anyone. One fsync so serves hundreds of commands.
 */
export class Store {
  private readonly intake = new Intake<Command>((commands, holds) => this.settle(commands, holds));
  private readonly listeners: Listener[] = [];
  private readonly versions = new QueueVersions();

  constructor(
    private readonly deps: { database: Database; queues: QueueCatalog; clock: Clock; log: Log; demo?: boolean },
  ) {}

  listen(...listeners: Listener[]): void {
    this.listeners.push(...listeners);
  }

  /**
   * Resolves once the command's changes are committed. `decide` may run more than once, so it must touch nothing but
   * the workset. It should refuse before it changes anything: a later refusal is safe, but costs the batch a retry.
   */
  run<T>(needs: Needs, decide: (work: Workset) => T): Promise<T> {
    if (this.intake.size >= LIMITS.commandsWaiting) {
      return Promise.reject(new Refusal("unavailable", "The server is overloaded. Try again in a moment."));
    }
    return new Promise<T>((resolve, reject) => this.intake.add({ needs, decide, resolve, reject }));
  }

  /** Resolves when no command is waiting. */
  drain(): Promise<void> {
    return this.intake.drain();
  }

  /** Halves a batch that fails, so that one bad command fails alone. */
  private async settle(commands: Command[], holds: Holds): Promise<void> {
    try {
      await this.commitWithRetries(commands, holds);
    } catch (error) {
      if (isDatabaseAway(error)) {
        for (const command of [...commands, ...this.intake.takeAll()]) command.reject(error);
      } else if (commands.length === 1) {
        commands[0]?.reject(error);
      } else {
        // A half locks only some of the batch's rows, so it must not tell the intake that the next batch may start.
        await this.settle(commands.slice(0, commands.length >> 1), () => {});
        await this.settle(commands.slice(commands.length >> 1), () => {});
      }
    }
  }

  private async commitWithRetries(commands: Command[], holds: Holds): Promise<void> {
    const needs = commands.map((command) => command.needs);
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.commit(commands, needs, holds);
      } catch (error) {
        if (attempt === ATTEMPTS) throw error;
        if (error instanceof NeedsLock) needs.push({ players: error.playerIds });
        else if (!RACE_CODES.has((error as { code?: string }).code ?? "")) throw error;
      }
    }
  }

  private async commit(commands: Command[], needs: Needs[], holds: Holds): Promise<void> {
    const startedAt = performance.now();
    const transact = async (sql: Sql): Promise<{ batch: Batch; answers: (() => void)[] }> => {
      const work = await lockAndLoad(sql, needs, this.deps, this.versions);
      const before = channelsOf(work);
      const answers = commands.map((command) => decide(command, work));
      for (const id of [...work.touched]) {
        const player = work.players.get(id);
        if (player) work.players.update(player, { version: player.version + 1 });
      }
      const batch: Batch = {
        work,
        events: work.events,
        moves: movesSince(before, work),
        commandCount: commands.length,
        startedAt,
      };
      holds(work);
      await writeChanges(sql, work);
      for (const listener of this.listeners) await listener.beforeCommit?.(batch, sql);
      return { batch, answers };
    };
    const { batch, answers } = await inTransaction(this.deps.database.pool, transact, BY_KEY_ONLY);
    for (const listener of this.listeners) {
      try {
        listener.afterCommit?.(batch);
      } catch (error) {
        this.deps.log.error({ err: error }, "A listener failed after a commit");
      }
    }
    for (const answer of answers) answer();
  }
}

/** Runs one command, and returns how to answer it after the commit. */
function decide(command: Command, work: Workset): () => void {
  const changesBefore = work.changeCount;
  try {
    const value = command.decide(work);
    return () => command.resolve(value);
  } catch (error) {
    if (error instanceof NeedsLock || work.changeCount !== changesBefore) throw error;
    return () => command.reject(error);
  }
}
