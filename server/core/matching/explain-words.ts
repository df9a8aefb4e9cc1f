import { typeOf, type Rule } from "../rules";
import type { Explanation } from "./types";
import { findCause, nextRelaxation, type Cause, type Situation } from "./wait-cause";
import { counted, hintFor } from "./wait-hint";

type Row = Explanation["rules"][number];

/** These follow the plan's rules in a survey's findings. */
const STANDING_CHECKS = [
  { id: "filters", demand: "ticket filters must hold both ways" },
  { id: "blocks", demand: "no player may have blocked another" },
];

export function explainWait(situation: Situation): Explanation {
  const { config, plan, survey } = situation;
  const rows = survey.findings.map((_, check) => rowOf(situation, check));
  const switchedOff = (id: string): Row => ({
    id,
    excluded: 0,
    message: "The rule is switched off.",
    relaxesAtMs: null,
  });
  const cause = findCause(situation);
  return {
    rules: [
      ...config.rules.map(({ id }) => rows.find((row) => row.id === id) ?? switchedOff(id)),
      ...rows.slice(plan.rules.length).filter((row) => row.excluded > 0),
      ...(survey.held ? [patienceRow(survey.held)] : []),
    ],
    others: survey.others,
    compatible: survey.compatible,
    mainRule: "check" in cause ? rows[cause.check]!.id : cause.kind === "patience" ? "patience" : "teams",
    message: causeMessage(situation, cause, rows),
    hint: hintFor(situation, cause),
  };
}

function rowOf(situation: Situation, check: number): Row {
  const { plan, survey } = situation;
  const rule = plan.rules[check]?.stages[survey.stage];
  const { id, demand } = rule ? { id: rule.id, demand: demandOf(rule) } : STANDING_CHECKS[check - plan.rules.length]!;
  const { unfit, tickets } = survey.findings[check]!;
  const share = `${survey.exact ? "" : "about "}${tickets.toLocaleString("en")} of ${counted(survey.others, "other ticket")}`;
  const message =
    unfit && rule
      ? `This ticket cannot match: ${unfitReason(situation, rule)}, and ${demand}.`
      : `Excludes ${share}: ${demand}.`;
  return { id, excluded: tickets, message, relaxesAtMs: nextRelaxation(situation, check)?.atMs ?? null };
}

function patienceRow(held: number): Row {
  const message = `Holds out against ${counted(held, "compatible ticket")}: a closer one is worth the wait.`;
  return { id: "patience", excluded: held, message, relaxesAtMs: null };
}

function demandOf(rule: Rule): string {
  return rule.enabled ? typeOf(rule).words.demand(rule) : "the rule does not apply at this ticket's wait";
}

function unfitReason({ ticket }: Situation, rule: Rule): string {
  const missing = `${ticket.players.length > 1 ? "one of its players" : "it"} has no ${"attribute" in rule ? rule.attribute : "value"}`;
  return typeOf(rule).words.unfit?.(rule, ticket) ?? missing;
}

function causeMessage({ config, plan, ticket, survey }: Situation, cause: Cause, rows: readonly Row[]): string {
  const compatible = `${survey.exact ? "" : "About "}${counted(survey.compatible, "compatible ticket")}`;
  switch (cause.kind) {
    case "oversized":
      return `A party of ${ticket.players.length} does not fit the largest team, of ${plan.layout.largestTeam}.`;
    case "unfit":
    case "excluding":
      return rows[cause.check]!.message;
    case "unsupplied":
    case "obstacle":
      return `${compatible}, but no match of them keeps the rule that ${demandOf(plan.rules[cause.check]!.stages[survey.stage]!)}.`;
    case "company":
      return `A match needs ${counted(cause.missing, "more compatible player")}.`;
    case "short":
      return `A full match needs ${counted(cause.missing, "more player")}; it may start short after ${config.startShortAfterSeconds} s.`;
    case "patience":
      return `Holding out for a closer opponent. ${compatible}, but at this traffic a better match is worth the wait.`;
    case "forming":
      return `${compatible}, but they are needed in other matches or do not form full teams together.`;
  }
}
