import { parentPort, workerData } from "node:worker_threads";
import type { QueueConfig } from "@/server/core/queue-config";
import { Refusal } from "@/server/core/refusal";
import { simulate } from "@/server/core/simulation/simulate";
import type { Progress, SimulationSummary } from "@/server/core/simulation/types";
import type { Job, PreviewResult, WorkerNews } from "./job";
import { trafficOf } from "./traffic";

const tell = (news: WorkerNews): void => parentPort?.postMessage(news);

async function preview(job: Job): Promise<PreviewResult> {
  const { source, arrivalsFor, period } = await trafficOf(job);
  const runs = 2 + (job.sweep?.points.length ?? 0);
  let finished = 0;
  // The saved rules, the draft and a point of the sweep are often the same.
  const summaries = new Map<string, SimulationSummary>();
  const run = (config: QueueConfig): SimulationSummary => {
    const key = JSON.stringify(config);
    const onProgress = ({ done, total }: Progress): void => tell({ progress: (finished + done / total) / runs });
    const summary = summaries.get(key) ?? simulate(config, arrivalsFor(config), { onProgress, period }).summary;
    summaries.set(key, summary);
    finished++;
    return summary;
  };
  const [saved, draft] = [run(job.saved.config), run(job.draft)];
  const points = job.sweep?.points.map(({ value, config }) => {
    const { matchedShare, waitSeconds, ratingGap } = run(config);
    return { value, matchedShare, waitSeconds, ratingGap };
  });
  return {
    source,
    savedVersion: job.saved.version,
    saved,
    draft,
    sweep: job.sweep && { ...job.sweep, points: points ?? [] },
  };
}

try {
  tell({ result: await preview(workerData as Job) });
} catch (error) {
  if (!(error instanceof Refusal)) throw error;
  tell({ refusal: error.toBody() });
}
