import { LIMITS } from "@/client/limits";
import { quotedField } from "@/server/core/fields/warning";
import type { Foundation } from "@/server/features/play/foundation";
import { type Problem, PROBLEM_SHOWN_MS } from "@/server/platform/problem";

const SEEN = "unknown-fields.seen";
const MINUTE_MS = 60_000;
const NEWS_PER_CALL_PER_MINUTE = 10;

interface Sighting {
  /** A route or a command. There are only so many, which bounds what is kept. */
  call: string;
  /** Quoted. */
  fields: string[];
  atMs: number;
}

/** The unknown fields that requests have had lately. Every node keeps them in memory, and tells the others. */
export class UnknownFields {
  /** For each call, when each field was last seen, oldest first. */
  private readonly seen = new Map<string, Map<string, number>>();
  /** For each call, what this node has told the others in the present minute. */
  private readonly told = new Map<string, { minute: number; news: Set<string> }>();

  constructor(private readonly deps: Pick<Foundation, "cluster" | "clock">) {
    deps.cluster.subscribe<Sighting>(SEEN, (sighting) => this.keep(sighting));
  }

  record(call: string, paths: readonly string[]): void {
    const names = new Set(paths.map((path) => path.replace(/\[\d+\]/g, "[]")));
    const fields = [...names].slice(0, LIMITS.unknownFieldsNamed).map(quotedField);
    const sighting = { call, fields, atMs: this.deps.clock.now().getTime() };
    if (this.isNews(sighting)) this.deps.cluster.publish(SEEN, sighting);
    else this.keep(sighting);
  }

  async problems(): Promise<Problem[]> {
    const sinceMs = this.deps.clock.now().getTime() - PROBLEM_SHOWN_MS;
    const problems = [...this.seen].flatMap(([call, fields]): Problem[] => {
      const recent = [...fields].filter(([, atMs]) => atMs > sinceMs);
      if (recent.length === 0) return [];
      const what = recent.length === 1 ? "an unknown field, which was" : "unknown fields, which were";
      const message = `${call} was sent ${what} ignored: ${recent.map(([field]) => field).join(", ")}.`;
      const at = new Date(Math.max(...recent.map(([, atMs]) => atMs))).toISOString();
      return [{ kind: "unknown_field", message, at, href: "/api/docs" }];
    });
    return problems
      .reverse()
      .sort((a, b) => b.at.localeCompare(a.at))
      .slice(0, LIMITS.unknownFieldProblems);
  }

  private isNews({ call, fields, atMs }: Sighting): boolean {
    const minute = Math.floor(atMs / MINUTE_MS);
    let told = this.told.get(call);
    if (told?.minute !== minute) this.told.set(call, (told = { minute, news: new Set() }));
    const news = fields.join();
    if (told.news.has(news) || told.news.size >= NEWS_PER_CALL_PER_MINUTE) return false;
    told.news.add(news);
    return true;
  }

  private keep({ call, fields, atMs }: Sighting): void {
    const earlier = [...(this.seen.get(call) ?? [])].filter(([field]) => !fields.includes(field));
    const all = [...earlier, ...fields.map((field) => [field, atMs] as const)];
    this.seen.delete(call);
    this.seen.set(call, new Map(all.slice(-LIMITS.unknownFieldsNamed)));
  }
}
