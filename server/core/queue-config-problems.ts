import { LIMITS } from "@/client/limits";
import { RATING, declarationOf, quoted, type AttributeDeclarations } from "./attributes-schema";
import { layoutOf, matchSize } from "./matching/layout";
import type { FieldIssue } from "./refusal";
import { settingOf, typeOf, type Rule } from "./rules";
import { limitsOverTime } from "./rules/limits-over-time";
import { PROVIDERS } from "./sessions";

/** The parts of a configuration that must agree with each other. */
interface Settings {
  teams: readonly { name: string; count: number; size: number; minSize: number }[];
  attributes: AttributeDeclarations;
  rules: readonly Rule[];
  maxWaitSeconds: number;
  session: { provider: string } & Record<string, string | undefined>;
}

/** What is wrong between the fields of a configuration whose every field is well formed. */
export function configProblems(config: Settings): FieldIssue[] {
  return [
    ...teamProblems(config),
    ...attributeProblems(config),
    ...config.rules.flatMap((rule, at) => under(["rules", at], ruleProblems(config, rule, at))),
    ...sessionProblems(config),
  ];
}

function under(prefix: readonly PropertyKey[], issues: Iterable<FieldIssue>): FieldIssue[] {
  return [...issues].map(({ path, message }) => ({ path: [...prefix, ...path], message }));
}

function* teamProblems(config: Settings): Iterable<FieldIssue> {
  for (const [at, team] of config.teams.entries()) {
    if (team.minSize > team.size) {
      yield { path: ["teams", at, "minSize"], message: `must not be above the team's size, ${team.size}` };
    }
  }
  const { max } = matchSize(config);
  if (max > LIMITS.playersPerMatch) {
    yield { path: ["teams"], message: `hold ${max} players; a match may have at most ${LIMITS.playersPerMatch}` };
  }
}

function* attributeProblems({ attributes }: Settings): Iterable<FieldIssue> {
  if (RATING in attributes) yield { path: ["attributes", RATING], message: "is built in; use it without declaring it" };
}

function* ruleProblems(config: Settings, rule: Rule, at: number): Iterable<FieldIssue> {
  if (config.rules.findIndex((other) => other.id === rule.id) < at) {
    yield { path: ["id"], message: `"${rule.id}" is the id of an earlier rule; give each its own` };
  }
  yield* stepProblems(rule);
  const message = attributeProblem(config, rule);
  if (message) yield { path: ["attribute"], message };
  else yield* limitProblems(config, rule);
}

function attributeProblem({ attributes }: Settings, rule: Rule): string | null {
  if (!("attribute" in rule)) return null;
  const declaration = declarationOf(attributes, rule.attribute);
  if (!declaration) {
    return `"${rule.attribute}" is not declared in attributes; use one of ${quoted([RATING, ...Object.keys(attributes)])}`;
  }
  const reads = typeOf(rule).reads!;
  if (reads.includes(declaration.type)) return null;
  return `"${rule.attribute}" is a ${declaration.type}, but ${rule.type} needs a ${reads.join(" or a ")}`;
}

function* limitProblems(config: Settings, rule: Rule): Iterable<FieldIssue> {
  const type = typeOf(rule);
  const setting = settingOf(rule, config.attributes, layoutOf(config));
  const misfits = (limits: Partial<Rule>): FieldIssue[] => [type.misfit?.(limits, setting) ?? []].flat();
  yield* misfits(rule);
  for (const [at, step] of (rule.expand ?? []).entries()) yield* under(["expand", at], misfits(step));

  // Limits that nobody can meet are allowed for a while, as long as a step lifts them before tickets expire.
  const obstacles = limitsOverTime(rule)
    .filter(({ afterSeconds }) => afterSeconds < config.maxWaitSeconds)
    .map(({ rule: current }) => (current.enabled ? type.impossible?.(current, setting) : null));
  if (obstacles.every(Boolean)) yield obstacles[0]!;
}

function* stepProblems({ expand = [] }: Rule): Iterable<FieldIssue> {
  for (const [at, step] of expand.entries()) {
    const before = expand[at - 1]?.afterSeconds ?? -1;
    if (step.afterSeconds <= before) {
      yield { path: ["expand", at, "afterSeconds"], message: `must be later than the step before it, at ${before}` };
    }
    if (Object.keys(step).length === 1) {
      yield { path: ["expand", at], message: "changes nothing; name a field to replace, or remove the step" };
    }
  }
}

function* sessionProblems(config: Settings): Iterable<FieldIssue> {
  const { name, fields, refuses } = PROVIDERS.get(config.session.provider)!;
  for (const { key } of fields)
    if (!config.session[key]) yield { path: ["session", key], message: `is required for ${name}` };
  const reason = refuses?.(matchSize(config));
  if (reason) yield { path: ["session", "provider"], message: `${name} ${reason}` };
}
