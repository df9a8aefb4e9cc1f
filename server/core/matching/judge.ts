import { typeOf } from "../rules";
import { checkBlocks } from "../rules/blocks";
import { checkTicketFilters } from "../rules/filters";
import type { Check, Group } from "../rules/rule-type";
import type { Patience } from "./patience";
import { TIE_BREAK_WEIGHT, type Plan } from "./plan";
import type { Pool } from "./pool";

type Part<Name extends keyof Check> = NonNullable<Check[Name]>;

export interface Weighted<T> {
  part: T;
  weights: readonly number[];
}

const ALWAYS = 0;
const AT_SOME_STAGES = 1;
const NEVER = 2;

/** All of a queue's rules, filters, blocks and patience, applied to one pool. Every search asks this, and nothing else. */
export class Judge {
  /** One for each of the plan's rules, in order. */
  readonly ruleChecks: readonly Check[];
  readonly filters: Check;
  readonly blocks: Check;
  readonly checks: readonly Check[];
  readonly balances: readonly Weighted<Part<"balance">>[];
  /** The spread that matters most, and whether it is all that a match's cost depends on. */
  readonly axis: Part<"axis">;
  readonly axisDecidesCost: boolean;

  private readonly admission: Uint8Array;
  private readonly masks: Int32Array | undefined;
  private readonly pairChecks: Part<"pairs">[];
  private readonly joinChecks: Part<"joins">[];
  private readonly costs: readonly Weighted<Part<"cost">>[];

  constructor(
    readonly plan: Plan,
    readonly pool: Pool,
    readonly patience: Patience | null = null,
  ) {
    this.ruleChecks = plan.rules.map(({ stages }) => typeOf(stages[0]!).check(stages, pool));
    this.filters = checkTicketFilters(pool);
    this.blocks = checkBlocks(pool);
    this.checks = [...this.ruleChecks, this.filters, this.blocks, ...(patience ? [patience] : [])];
    // Reversed, so that the axis, which most neighbours pass anyway, tends to be asked last.
    this.pairChecks = this.checks
      .filter((check) => check.pairs && !check.classesDecide)
      .map((check) => check.pairs!)
      .reverse();
    this.masks = this.parts("masks").at(-1);
    this.joinChecks = this.parts("joins");
    this.costs = this.weighted("cost").filter(({ weights }) => weights.some((weight) => weight > 0));
    this.balances = this.weighted("balance");
    this.axis = this.chooseAxis();
    this.axisDecidesCost = this.ruleChecks.every(
      (check, at) =>
        !check.cost || check.axis === this.axis || Math.max(...plan.rules[at]!.weights) <= TIE_BREAK_WEIGHT,
    );
    this.admission = this.judgeAdmission();
  }

  parts<Name extends keyof Check>(name: Name): Part<Name>[] {
    const parts: Part<Name>[] = [];
    for (const check of this.checks) if (check[name]) parts.push(check[name]);
    return parts;
  }

  /** False for a ticket that can be in no match of this pass. */
  isEligible(ticket: number): boolean {
    return this.admission[ticket] !== NEVER;
  }

  admits(ticket: number, stage: number): boolean {
    const admission = this.admission[ticket];
    if (admission !== AT_SOME_STAGES) return admission === ALWAYS;
    return this.ruleChecks.every((check) => check.admits?.(ticket, stage) ?? true);
  }

  /** The stage of a match between parts that are at these stages. */
  jointStage(a: number, b: number): number {
    return this.plan.byNewest ? Math.min(a, b) : Math.max(a, b);
  }

  /** For two tickets of one section. It means something only if both are admitted. */
  pairs(a: number, b: number, stage: number): boolean {
    const { masks, pairChecks: checks } = this;
    if (masks !== undefined && (masks[a]! & masks[b]!) === 0) return false;
    for (let at = 0; at < checks.length; at++) if (!checks[at]!(a, b, stage)) return false;
    return true;
  }

  joins(group: Group, stage: number): boolean {
    const checks = this.joinChecks;
    for (let at = 0; at < checks.length; at++) if (!checks[at]!(group, stage)) return false;
    return true;
  }

  /** The weighted cost of a group, apart from the balance of its teams. */
  cost(group: Group, stage: number): number {
    let total = 0;
    for (let at = 0; at < this.costs.length; at++) {
      const { part, weights } = this.costs[at]!;
      total += weights[stage]! * part(group, stage);
    }
    // Values are only bounded by being finite, and their weighted differences must stay so.
    return total < 1e15 ? total : 1e15;
  }

  private weighted<Name extends keyof Check>(name: Name): Weighted<Part<Name>>[] {
    const found: Weighted<Part<Name>>[] = [];
    this.ruleChecks.forEach((check, at) => {
      if (check[name]) found.push({ part: check[name], weights: this.plan.rules[at]!.weights });
    });
    return found;
  }

  /** The heaviest spread among those that limit anything. The plan always has one on rating to fall back on. */
  private chooseAxis(): Part<"axis"> {
    const axes = this.weighted("axis");
    const limiting = axes.filter(({ part }) => part.reach.some((reach) => reach < Infinity));
    return (limiting.length > 0 ? limiting : axes).reduce((best, axis) =>
      axis.weights[0]! > best.weights[0]! ? axis : best,
    ).part;
  }

  private judgeAdmission(): Uint8Array {
    const { count, sizes, stages, layout } = this.pool;
    const admission = new Uint8Array(count);
    this.ruleChecks.forEach(({ admits }, at) => {
      if (!admits) return;
      const asked = typeOf(this.plan.rules[at]!.stages[0]!).ownWait ? [0] : stages;
      for (let ticket = 0; ticket < count; ticket++) {
        if (admission[ticket] === NEVER) continue;
        let refusals = 0;
        for (let next = 0; next < asked.length; next++) if (!admits(ticket, asked[next]!)) refusals++;
        if (refusals > 0) admission[ticket] = refusals === asked.length ? NEVER : AT_SOME_STAGES;
      }
    });
    for (let ticket = 0; ticket < count; ticket++) if (sizes[ticket]! > layout.largestTeam) admission[ticket] = NEVER;
    return admission;
  }
}

/** Whether one check lets two tickets of any sections be in a match together. */
export function allowsBoth({ admits, pairs }: Check, ticket: number, other: number, stage: number): boolean {
  return (!admits || (admits(ticket, stage) && admits(other, stage))) && (!pairs || pairs(ticket, other, stage));
}
