import type { Worker } from "node:worker_threads";
import { v7 as uuid } from "uuid";
import type { ErrorBody } from "@/client/errors";
import { LIMITS } from "@/client/limits";
import { withRuleField } from "@/server/core/insights/rule-field";
import { parseQueueConfig, type QueueConfigInput } from "@/server/core/queue-config";
import { notFound, Refusal } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import { errorCode } from "@/server/platform/errors";
import { Loop } from "@/server/platform/loop";
import { startWorker } from "@/server/platform/workers";
import type { Job, PreviewResult, Source, Sweep, WorkerNews } from "./job";

export interface Preview {
  id: string;
  status: "running" | "done" | "failed" | "cancelled";
  /** From 0 to 1. */
  progress: number;
  result: PreviewResult | null;
  error: ErrorBody | null;
}

export interface PreviewRequest {
  queue: string;
  draft: QueueConfigInput;
  source: Source;
  sweep?: Sweep;
  /** One that a page starts by itself. These have their own limit, so they never keep a person's preview from running. */
  background?: boolean;
}

type Ending = Pick<Preview, "status"> & Partial<Pick<Preview, "result" | "error">>;

const REPORT_EVERY_MS = 250;
/** A running preview that nobody has renewed for this long died with its node. */
const ABANDONED_SECONDS = 30;
const WORKER_MEGABYTES = 2048;

const FOREGROUND = {
  atOnce: LIMITS.previewsAtOnce,
  seconds: LIMITS.previewSeconds,
  busy: `A node runs at most ${LIMITS.previewsAtOnce} previews at once. Wait for one, or cancel it.`,
};
const BACKGROUND = {
  atOnce: LIMITS.backgroundPreviewsAtOnce,
  seconds: LIMITS.backgroundPreviewSeconds,
  busy: "The server is busy with another background preview. Try again in a moment.",
};

const failed = (code: ErrorBody["code"], message: string): Ending => ({ status: "failed", error: { code, message } });
const INTERRUPTED = failed("unavailable", "The server that ran this preview stopped. Run it again.");
const TOO_LARGE = failed(
  "too_large",
  "The preview needs too much time or memory. Try a shorter period or fewer points.",
);

/** Replays traffic through a queue's saved rules and a draft, each preview in a thread of its own. */
export class Previews {
  private readonly running = new Map<string, { worker: Worker; ended: Promise<void>; background: boolean }>();

  constructor(private readonly deps: Pick<Foundation, "database" | "queues" | "log" | "clock">) {}

  async start(request: PreviewRequest): Promise<Preview> {
    const job = await this.jobFor(request);
    const id = uuid();
    await this.deps.database.prisma.preview.create({
      data: { id, queueId: job.queueId, status: "running", progress: 0 },
    });
    const { background = false } = request;
    const { atOnce, seconds, busy } = background ? BACKGROUND : FOREGROUND;
    if ([...this.running.values()].filter((other) => other.background === background).length >= atOnce) {
      await this.cancel(id);
      throw new Refusal("rate_limited", busy, { retryAfterSeconds: 5 });
    }
    const worker = startWorker("preview", job, { resourceLimits: { maxOldGenerationSizeMb: WORKER_MEGABYTES } });
    const ended = this.follow(id, worker, seconds).catch((err: unknown) =>
      this.deps.log.warn({ err }, "A preview's result was lost"),
    );
    this.running.set(id, { worker, ended, background });
    return this.get(id);
  }

  async get(id: string): Promise<Preview> {
    const { rows } = await this.deps.database.pool.query<Preview & { abandoned: boolean }>(
      `SELECT id, status, progress, result, error, "updatedAt" < now() - make_interval(secs => $2) AS abandoned
       FROM previews WHERE id = $1`,
      [id, ABANDONED_SECONDS],
    );
    if (!rows[0]) throw notFound("preview", id);
    const { abandoned, ...preview } = rows[0];
    return abandoned && preview.status === "running" ? { ...preview, ...INTERRUPTED } : preview;
  }

  /** Another node that runs it finds out when it next reports its progress. */
  async cancel(id: string): Promise<Preview> {
    await this.end(id, { status: "cancelled" });
    await this.halt(id);
    return this.get(id);
  }

  async stop(): Promise<void> {
    await Promise.all([...this.running.keys()].map((id) => this.halt(id)));
  }

  async dropOld(): Promise<void> {
    await this.deps.database.pool.query(`DELETE FROM previews WHERE "updatedAt" < now() - interval '1 hour'`);
  }

  private async halt(id: string): Promise<void> {
    const { worker, ended } = this.running.get(id) ?? {};
    await Promise.all([worker?.terminate(), ended]);
  }

  private async jobFor({ queue, draft, source, sweep }: PreviewRequest): Promise<Job> {
    const { database, queues, clock } = this.deps;
    const { version, config } = (await queues.refresh()).get(queue);
    const parsed = parseQueueConfig(draft);
    const points = sweep?.values.map((value) => ({
      value,
      config: parseQueueConfig(withRuleField(draft, sweep, value)),
    }));
    return {
      queueId: queue,
      saved: { version, config },
      draft: parsed,
      sweep: sweep && points ? { rule: sweep.rule, field: sweep.field, points } : null,
      source,
      regions: (await database.prisma.region.findMany({ orderBy: { id: "asc" } })).map(({ id }) => id),
      nowMs: clock.now().getTime(),
      databaseUrl: database.url,
    };
  }

  /** Copies the worker's progress to the preview's row, and then how it ended. */
  private async follow(id: string, worker: Worker, mostSeconds: number): Promise<void> {
    const { database, log } = this.deps;
    let progress = 0;
    let ending = INTERRUPTED;
    worker.on("message", (news: WorkerNews) => {
      if ("progress" in news) progress = news.progress;
      else
        ending = "result" in news ? { status: "done", result: news.result } : { status: "failed", error: news.refusal };
    });
    worker.on("error", (error) => {
      const outOfMemory = errorCode(error) === "ERR_WORKER_OUT_OF_MEMORY";
      if (!outOfMemory) log.error({ err: error }, "A preview failed");
      ending = outOfMemory ? TOO_LARGE : failed("internal", "The preview failed. The server's log says why.");
    });
    const timeLimit = setTimeout(() => ((ending = TOO_LARGE), void worker.terminate()), mostSeconds * 1000);
    const reports = new Loop({ name: "preview", everyMs: REPORT_EVERY_MS, log }, async () => {
      const renew = `UPDATE previews SET progress = $2, "updatedAt" = now() WHERE id = $1 AND status = 'running'`;
      if ((await database.pool.query(renew, [id, progress])).rowCount === 0) void worker.terminate();
    });
    await new Promise((resolve) => worker.once("exit", resolve));
    clearTimeout(timeLimit);
    await reports.stop();
    await this.end(id, ending).finally(() => this.running.delete(id));
  }

  private async end(id: string, { status, result, error }: Ending): Promise<void> {
    await this.deps.database.pool.query(
      `UPDATE previews SET status = $2, result = $3, error = $4, "updatedAt" = now(),
         progress = CASE WHEN $2 = 'done' THEN 1 ELSE progress END
       WHERE id = $1 AND status = 'running'`,
      [id, status, result && JSON.stringify(result), error && JSON.stringify(error)],
    );
  }
}
