import { LIMITS } from "@/client/limits";
import type { Actor } from "@/server/core/actor";
import type { Choice, DecisionDefinition, Reading } from "@/server/core/insights/decision";
import { type Page, pageFrom, type PageRequest } from "@/server/core/page";
import { type FieldIssue, invalid, notFound } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import type { Webhooks } from "@/server/features/webhooks";
import type { Decision as DecisionRow, Firing, Prisma } from "@/server/platform/generated/client";
import type { Problem } from "@/server/platform/problem";
import { actionProblems, type Warning, warningsOf } from "./decision-checks";
import { edit, type EditDeps, refuseIfFull } from "./editing";

export interface Evaluation extends Reading {
  at: string;
  row: number | null;
  outcome: "acted" | "dry_run" | "failed" | "unchanged" | Extract<Choice, { skipped: string }>["skipped"];
  /** What was done, would have been done, or went wrong. */
  summary: string | null;
}

export interface Decision extends DecisionDefinition {
  id: string;
  enabled: boolean;
  lastEvaluation: Evaluation | null;
}

export function decisionFrom({ id, definition, enabled, lastEvaluation }: DecisionRow): Decision {
  return { id, ...(definition as DecisionDefinition), enabled, lastEvaluation: lastEvaluation as Evaluation | null };
}

const written = (row: DecisionRow | null): object | null =>
  row && { ...(row.definition as object), enabled: row.enabled };

export class Decisions {
  constructor(private readonly deps: EditDeps & Pick<Foundation, "queues"> & { webhooks: Webhooks }) {}

  async list(): Promise<(Decision & { warnings: Warning[] })[]> {
    const all = (await this.deps.database.prisma.decision.findMany({ orderBy: { id: "asc" } })).map(decisionFrom);
    return all.map((one) => ({
      ...one,
      warnings: warningsOf(
        one,
        all.filter((other) => other.enabled && other !== one),
      ),
    }));
  }

  async get(id: string): Promise<Decision & { warnings: Warning[] }> {
    const decision = (await this.list()).find((one) => one.id === id);
    if (!decision) throw notFound("decision", id);
    return decision;
  }

  /** For an editor: what stands in the way of saving a draft's actions, and what looks unintended. */
  async check(id: string, draft: DecisionDefinition): Promise<{ problems: FieldIssue[]; warnings: Warning[] }> {
    const { queues, webhooks } = this.deps;
    const surroundings = {
      catalog: await queues.refresh(),
      webhookIds: (await webhooks.names()).map((hook) => hook.id),
    };
    const others = (await this.list()).filter((other) => other.enabled && other.id !== id);
    return { problems: actionProblems(draft, surroundings), warnings: warningsOf(draft, others) };
  }

  /** It is evaluated at once, and then on its schedule. Without `enabled`, a new one is on and a known one stays as it is. */
  async save(actor: Actor, id: string, draft: DecisionDefinition, enabled?: boolean): Promise<void> {
    const { problems } = await this.check(id, draft);
    await edit(this.deps, { actor, kind: "decision", id }, async ({ decision, metric }) => {
      if (!(await metric.findUnique({ where: { id: draft.metric } })))
        problems.unshift({ path: ["metric"], message: "must be a metric's id" });
      if (problems.length > 0) throw invalid(problems);
      const before = await decision.findUnique({ where: { id } });
      if (!before) refuseIfFull("decision", await decision.count(), LIMITS.decisions);
      const fields = {
        definition: draft as Prisma.InputJsonObject,
        dueAt: this.deps.clock.now(),
        enabled: enabled ?? before?.enabled ?? true,
      };
      const after = await decision.upsert({ where: { id }, create: { id, ...fields }, update: fields });
      return { before: written(before), after: written(after) };
    });
  }

  /** Waits for an evaluation that is under way, so once this resolves, a decision that is off does nothing more. */
  setEnabled(actor: Actor, id: string, enabled: boolean): Promise<void> {
    return edit(this.deps, { actor, kind: "decision", id }, async ({ decision }) => {
      const before = await decision.findUnique({ where: { id }, select: { enabled: true } });
      await decision.updateMany({ where: { id }, data: { enabled } });
      return { before, after: before && { enabled } };
    });
  }

  delete(actor: Actor, id: string): Promise<void> {
    return edit(this.deps, { actor, kind: "decision", id }, async ({ decision }) => {
      const before = await decision.findUnique({ where: { id } });
      await decision.deleteMany({ where: { id } });
      return { before: written(before), after: null };
    });
  }

  /** Newest first. */
  async firings(decisionId: string, { cursor, limit }: PageRequest): Promise<Page<Firing>> {
    const where = { decisionId, id: cursor ? { lt: cursor } : undefined };
    const rows = await this.deps.database.prisma.firing.findMany({ where, orderBy: { id: "desc" }, take: limit + 1 });
    return pageFrom(rows, limit, ({ id }) => id);
  }

  /** The decisions whose last action failed. */
  async problems(): Promise<Problem[]> {
    const rows = await this.deps.database.prisma.decision.findMany({ where: { enabled: true } });
    return rows.map(decisionFrom).flatMap(({ id, lastEvaluation }) => {
      if (lastEvaluation?.outcome !== "failed") return [];
      const message = `The decision "${id}" could not act. ${lastEvaluation.summary}`;
      return [{ kind: "decision", message, at: lastEvaluation.at, href: `/admin/decisions/${encodeURIComponent(id)}` }];
    });
  }
}
