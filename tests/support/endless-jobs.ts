import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packageRoot } from "@/server/platform/package-root";

/** Plants endless jobs in the matcher of every server that has `env` in its environment. */
export class EndlessJobs {
  private readonly folder = mkdtempSync(join(tmpdir(), "matchwright-endless-"));
  readonly env = {
    NODE_OPTIONS: `--require ${JSON.stringify(join(packageRoot, "tests", "support", "endless-job.cjs"))}`,
    ENDLESS_JOBS: this.folder,
  };

  /** `cure` spares later jobs. One that has begun still never ends. */
  plant(queueId: string, job: "pass" | "hints" | "explain" | "load"): { timesBegun(): number; cure(): void } {
    const file = join(this.folder, `${queueId}.${job}`);
    writeFileSync(file, "");
    return { timesBegun: () => readFileSync(file).length, cure: () => rmSync(file) };
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
