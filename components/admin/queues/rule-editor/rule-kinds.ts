import type { AttributeDeclaration } from "@/server/core/attributes-schema";
import type { Rule } from "@/server/core/rules";
import type { Fields } from "./draft";
import type { TEXT_FORMS } from "./text-forms";

/** A field of a rule that an `expand` step may replace. */
export interface Limit {
  key: string;
  label: string;
  form?: keyof typeof TEXT_FORMS;
  unit?: string;
  placeholder?: string;
}

export interface RuleKind {
  name: string;
  /** When the rule holds. */
  holds: string;
  /** The types that its attribute may have. Without them, it takes no attribute. */
  reads?: AttributeDeclaration["type"][];
  /** Whether it asks how a party's values become one. */
  party?: boolean;
  limits: Limit[];
  /** The limits of a new rule. */
  start: Fields;
}

export const RULE_KINDS: Record<Rule["type"], RuleKind> = {
  spread: {
    name: "Spread",
    holds: "The highest and lowest values in a match are close.",
    reads: ["number", "choice"],
    party: true,
    limits: [{ key: "max", label: "Largest gap" }],
    start: { max: 100, weight: 1 },
  },
  same: {
    name: "Same",
    holds: "Every player has the same value.",
    reads: ["choice", "text", "number"],
    limits: [],
    start: {},
  },
  atMost: {
    name: "At most",
    holds: "No player's value is above a ceiling.",
    reads: ["choice", "number"],
    limits: [{ key: "value", label: "Ceiling" }],
    start: {},
  },
  bucket: {
    name: "Bucket",
    holds: "Every ticket falls between the same two edges.",
    reads: ["number"],
    party: true,
    limits: [{ key: "edges", label: "Edges", form: "numbers", placeholder: "1200, 1800" }],
    start: { edges: [1200, 1800] },
  },
  overlap: {
    name: "Overlap",
    holds: "The players' lists share items, such as maps or languages.",
    reads: ["list"],
    limits: [{ key: "min", label: "Shared items", placeholder: "1" }],
    start: { min: 1 },
  },
  latency: {
    name: "Latency",
    holds: "One region gives every player a good ping.",
    limits: [
      { key: "max", label: "Highest ping", unit: "ms" },
      { key: "maxSpread", label: "Ping spread", unit: "ms", placeholder: "Any" },
    ],
    start: { max: 80 },
  },
  teamBalance: {
    name: "Team balance",
    holds: "The teams' means are close.",
    reads: ["number", "choice"],
    limits: [{ key: "max", label: "Largest gap" }],
    start: { max: 60, weight: 3 },
  },
  roles: {
    name: "Roles",
    holds: "Each team fills its slots, one slot a player.",
    reads: ["list", "choice", "text"],
    limits: [{ key: "slots", label: "Slots", form: "slots", placeholder: "tank: 1, healer: 1" }],
    start: {},
  },
  noRematch: {
    name: "No rematch",
    holds: "No two opponents played each other recently.",
    limits: [{ key: "seconds", label: "Not within", unit: "s" }],
    start: { seconds: 600 },
  },
};

export function kindOf({ type }: Fields): RuleKind | undefined {
  return Object.hasOwn(RULE_KINDS, String(type)) ? RULE_KINDS[type as Rule["type"]] : undefined;
}

/** The attributes that a kind of rule can read, the type that suits it best first. */
export function attributesFor({ reads = [] }: RuleKind, draft: Fields): string[] {
  const declared = Object.entries({ rating: { type: "number" }, ...(draft.attributes as Record<string, Fields>) });
  return reads.flatMap((wanted) => declared.filter(([, { type }]) => type === wanted).map(([name]) => name));
}

export function newRule(type: Rule["type"], draft: Fields): Fields {
  const taken = new Set(((draft.rules ?? []) as Fields[]).map(({ id }) => id));
  let id: string = type;
  for (let number = 2; taken.has(id); number++) id = `${type}${number}`;
  const [attribute] = attributesFor(RULE_KINDS[type], draft);
  return { id, type, ...(attribute && { attribute }), ...RULE_KINDS[type].start };
}
