import { LIMITS } from "@/client/limits";
import type { Overrun, Queue } from "@/server/features/queues/catalog";
import type { Problem } from "@/server/platform/problem";
import type { JobName } from "./matcher.worker";

const FIRST_BACK_OFF_SECONDS = 5;

const JOB_WORDS: Partial<Record<string, string>> = {
  pass: "a pass",
  hints: "a round of hints",
  explain: "an explanation",
} satisfies Partial<Record<JobName, string>>;

/** Each overrun in a row doubles the time for which the queue is left alone. */
export function nextOverrun({ overrun, version }: Queue, job: JobName, nowMs: number): Overrun {
  const count = (overrun?.count ?? 0) + 1;
  const seconds = Math.min(FIRST_BACK_OFF_SECONDS * 2 ** (count - 1), LIMITS.overrunBackOffSeconds);
  return { job, count, version, atMs: nowMs, retryAtMs: nowMs + seconds * 1000 };
}

/** A saved edit may be the cure, so it is tried at once. */
export function isBackingOff({ overrun, version }: Queue, now: Date): boolean {
  return overrun !== null && overrun.version === version && overrun.retryAtMs > now.getTime();
}

export function describeOverrun(queue: Queue, now: Date): string {
  const { job, count, retryAtMs } = queue.overrun as Overrun;
  const what = `${JOB_WORDS[job] ?? "loading its tickets"} ran for more than ${LIMITS.matcherJobSeconds} s`;
  const next = isBackingOff(queue, now)
    ? `The next try is in ${Math.ceil((retryAtMs - now.getTime()) / 1000)} s, or when its rules are saved.`
    : "It is being tried again.";
  const times = count > 1 ? `, ${count} times in a row` : "";
  return `${queue.config.name ?? queue.id} forms no matches, because ${what} and was stopped${times}. ${next}`;
}

export function overrunProblems(queue: Queue, now: Date): Problem[] {
  const { id, overrun, status } = queue;
  if (!overrun || status === "archived") return [];
  const [at, href] = [new Date(overrun.atMs).toISOString(), `/admin/queues/${encodeURIComponent(id)}`];
  return [{ kind: "queue_overran", message: describeOverrun(queue, now), at, href, queue: id }];
}
