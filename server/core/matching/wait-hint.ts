import { RATING } from "../attributes-schema";
import { typeOf, type Rule } from "../rules";
import { spoken } from "../rules/ticket-values";
import type { WaitHint } from "./types";
import { nextRelaxation, type Cause, type Situation } from "./wait-cause";

/** The hint when the true cause is private. Harmless cases use it too, so that a player can infer nothing from it. */
const LOOKING: WaitHint = { reason: "Looking for suitable players", next: null };

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function hintFor(situation: Situation, cause: Cause): WaitHint {
  const { config, plan, ticket, survey } = situation;
  switch (cause.kind) {
    case "oversized":
      return { reason: `Your party is larger than this queue's teams of ${plan.layout.largestTeam}`, next: null };
    case "short": {
      const next = { change: "the match can start short", atMs: cause.atMs };
      return { reason: `Waiting for ${counted(cause.missing, "more player")} to fill the match`, next };
    }
    case "company": {
      const atMs = ticket.sinceMs + config.startShortAfterSeconds * 1000;
      const canShorten = survey.stage < plan.shortStage && plan.shortStage < Infinity;
      const next = canShorten ? { change: "fewer will do", atMs } : null;
      return { reason: `Waiting for ${counted(cause.missing, "more player")}`, next };
    }
    case "patience":
      return {
        reason: `Holding out for a closer ${plan.layout.teams.length > 1 ? "opponent" : "teammate"}`,
        next: null,
      };
    case "forming":
      return LOOKING;
    default:
      return checkHint(situation, cause);
  }
}

function checkHint(situation: Situation, { kind, check }: Extract<Cause, { check: number }>): WaitHint {
  const { plan, ticket, survey } = situation;
  const { players } = survey.findings[check]!;
  const others = `${survey.exact ? "" : "About "}${counted(players, "player")} ${players === 1 ? "is" : "are"}`;
  const rule = plan.rules[check]?.stages[survey.stage];
  if (!rule) {
    // A count would let a player probe others with filters, or learn of a block.
    const isOwnFilter = check === plan.rules.length && Object.keys(ticket.filters).length > 0;
    return isOwnFilter ? { reason: "Waiting for players who suit your filters", next: null } : LOOKING;
  }
  if (isPrivate(situation, rule)) return LOOKING;

  const { words } = typeOf(rule);
  const attribute = "attribute" in rule ? spoken(rule.attribute) : "";
  const reason = {
    unfit: () => words.unfitHint?.(rule, ticket) ?? `You have not chosen your ${attribute}`,
    excluding: () => `${others} ${words.others(rule)}`,
    unsupplied: () => words.unsupplied?.(rule) ?? LOOKING.reason,
    obstacle: () => words.obstacle ?? LOOKING.reason,
  }[kind]();
  const relaxation = nextRelaxation(situation, check);
  const change = (relaxation?.rule.enabled && words.relaxing) || "the search widens";
  return { reason, next: relaxation && { change, atMs: relaxation.atMs } };
}

function isPrivate({ plan }: Situation, rule: Rule): boolean {
  return "attribute" in rule && rule.attribute !== RATING && plan.attributes[rule.attribute]!.source === "profile";
}
