import type { z } from "zod";
import type { AttributeDeclaration } from "../attributes-schema";
import type { Layout } from "../matching/layout";
import type { Pool } from "../matching/pool";
import type { PoolTicket } from "../matching/types";
import type { FieldIssue } from "../refusal";

/** Tickets, by their index in the pool. */
export type Group = readonly number[];

/** A whole number from 0 to below `count` for each ticket. Tickets of different classes can never meet. */
export interface Classes {
  codes: ArrayLike<number>;
  count: number;
}

/** Every team needs at least `least` players of some kind. `counts` is how many each ticket brings, up to `least`. */
export interface Quota {
  /** Tells it from the queue's other quotas, in any pool. */
  name: string;
  least: number;
  counts: readonly number[];
}

/**
 * One rule, prepared for one pool. A `stage` is how far a match's wait has got through the queue's `expand` steps.
 * A match is allowed when every part that the rule gives says yes; `pairs` and below matter only for admitted tickets.
 */
export interface Check {
  /** Whether the ticket can be in any match at all. */
  admits?: (ticket: number, stage: number) => boolean;
  /** Whether two tickets can be in one match. */
  pairs?: (a: number, b: number, stage: number) => boolean;
  /** Whether the group can be part of one match. Once false, it stays false as the group grows. */
  joins?: (group: Group, stage: number) => boolean;
  /** Whether these tickets hold all that a match needs. An explanation blames the rule when they do not. */
  supplies?: (tickets: Group, stage: number) => boolean;
  /** Whether two tickets can be on different teams. */
  opposes?: (a: number, b: number, stage: number) => boolean;
  /** Whether these tickets can be part of a team that ends with `seats` players. */
  staffs?: (team: Group, seats: number, stage: number) => boolean;
  /** What `staffs` asks, as sums. The search fills these first, and ends when one can no longer be filled. */
  quotas?: (stage: number) => readonly Quota[];
  /** True when teams that meet the quotas keep the rule, so that their search need not ask `joins` or `staffs`. */
  quotasDecide?: boolean;
  /** Each ticket's total of a value whose team means must be within `max[stage]`. Their gap is the rule's cost. */
  balance?: { totals: ArrayLike<number>; max: readonly number[] };

  /** What `weight` multiplies: 0 or more, lower is better. */
  cost?: (group: Group, stage: number) => number;

  /** Splits the pool into parts that are matched by themselves. */
  classes?: readonly Classes[];
  /** True when tickets of the same classes always pair, so that `pairs` need not be asked. */
  classesDecide?: boolean;
  /** Tickets whose masks share no bit never pair. Asking this first is much quicker than a call. */
  masks?: Int32Array;
  /** A value to sort the pool by: tickets further apart than `reach[stage]` never pair. */
  axis?: { values: ArrayLike<number>; reach: readonly number[] };

  regionOf?: (group: Group) => string | null;
  rolesOf?: (team: Group, stage: number) => Record<string, string> | undefined;
}

export interface RuleSetting {
  layout: Layout;
  /** Of the rule's attribute; a number for the rules that have none. */
  declaration: AttributeDeclaration;
}

export interface RuleWords<R> {
  /** For operators, what the rule asks: "rating must be within 100". */
  demand(rule: R): string;
  /** For operators, why the rule does not admit a ticket, if there is more to say than a missing value. */
  unfit?(rule: R, ticket: PoolTicket): string | null;
  /** For a player whom the rule does not admit. */
  unfitHint?(rule: R, ticket: PoolTicket): string;
  /** For a player, after "3 players are": "too far from your rating". */
  others(rule: R): string;
  /** For a player, when the check's `supplies` says no, and when the rule alone keeps enough players from a match. */
  unsupplied?(rule: R): string;
  obstacle?: string;
  /** For a player, what a relaxing step does: "the range widens". Without it, "the search widens". */
  relaxing?: string;
}

/** One of a rule's own fields, as the editor shows it. */
export interface FormField {
  key: string;
  label: string;
  /** How it is typed; a number unless given. A `value` is one of the attribute's choices, or else a number. */
  form?: "text" | "numbers" | "slots" | "value";
  /** Makes it a choice: a label for each value, the default first. */
  options?: Record<string, string>;
  unit?: string;
  placeholder?: string;
  /** True when no `expand` step may replace it. */
  fixed?: boolean;
}

/** What a rule needs of players, for the code that loads their data or makes up bots and simulated players. */
export interface Needs {
  /** A ping of at most this to some region. */
  pingMs?: number;
  /** Their opponents of this many past seconds. */
  historySeconds?: number;
  /** Of the attribute: the highest value allowed, the widest gap in a match, and where numbers usually lie. */
  highest?: number | string;
  gap?: number;
  usual?: { centre: number; deviation: number };
  /** Whether a party's members must agree on the attribute, and on how many items if it is a list. */
  shared?: boolean;
  items?: number;
  slots?: Record<string, number>;
}

export interface RuleType<Schema, R = z.output<Schema>> {
  schema: Schema;
  /** For the editor: the type's name, a sentence on when it holds, its fields, and their values in a new rule. */
  name: string;
  holds: string;
  fields: readonly FormField[];
  start?: Partial<R>;
  /** The types that the rule's attribute may have. The editor offers them in this order, after the one it `prefers`. */
  reads?: readonly AttributeDeclaration["type"][];
  prefers?: AttributeDeclaration["type"];
  /** An explanation suspects higher ranks first. Give one to a rule that no two tickets break by themselves. */
  blameRank?: number;
  needs?(rule: R): Needs;
  /** For a type whose cost counts without a weight: the rule to add, switched off, beside a queue's own of the type. */
  preference?(rules: readonly R[], layout: Layout): Partial<R> | null;
  /** Whether each ticket is judged by its own wait rather than the match's. */
  ownWait?: boolean;
  /** Limits that do not fit the attribute, in the rule itself or in one of its steps. */
  misfit?(limits: Partial<R>, setting: RuleSetting): FieldIssue | null;
  /** Why no match can ever meet these limits. */
  impossible?(rule: R, setting: RuleSetting): FieldIssue | null;
  /** For a type whose rules must hold jointly: the later rule, made as strict as both. */
  combine?(earlier: R, later: R): R;
  /** Whether a step lets in more than before. Switching a rule on or off is judged for it. */
  relaxes(before: R, after: R, setting: RuleSetting): boolean;
  /** `stages` is the rule as it stands at each stage. */
  check(stages: readonly R[], pool: Pool): Check;
  words: RuleWords<R>;
}
