import type { QueueConfig } from "../queue-config";
import { settingOf, typeOf, type Rule } from "../rules";
import type { ObstacleFinder } from "./obstacle";
import type { Plan } from "./plan";
import type { Survey } from "./survey";
import type { PoolTicket } from "./types";

export interface Situation {
  config: QueueConfig;
  plan: Plan;
  nowMs: number;
  ticket: PoolTicket;
  survey: Survey;
  findObstacle: ObstacleFinder;
}

/** The one thing that most keeps a ticket waiting. `check` is a place in the survey's findings. */
export type Cause =
  | { kind: "oversized" }
  | { kind: "unfit" | "excluding" | "unsupplied" | "obstacle"; check: number }
  | { kind: "company"; missing: number }
  | { kind: "short"; missing: number; atMs: number }
  | { kind: "patience" | "forming" };

export function findCause(situation: Situation): Cause {
  const { config, plan, ticket, survey } = situation;
  const { minPlayers, maxPlayers, largestTeam } = plan.layout;
  if (ticket.players.length > largestTeam) return { kind: "oversized" };

  const unfit = survey.findings.findIndex((finding) => finding.unfit);
  if (unfit >= 0) return { kind: "unfit", check: unfit };

  const present = ticket.players.length + survey.compatiblePlayers;
  const needed = survey.stage >= plan.shortStage ? minPlayers : maxPlayers;
  if (present >= needed) return causeAmongEnough(situation);
  if (present >= minPlayers) {
    return {
      kind: "short",
      missing: maxPlayers - present,
      atMs: ticket.sinceMs + config.startShortAfterSeconds * 1000,
    };
  }
  // A rule is to blame only if there would be enough players without the rules.
  const strictest = strictestCheck(survey);
  const excludedPlayers = survey.findings.reduce((sum, finding) => sum + finding.players, 0);
  if (strictest >= 0 && present + excludedPlayers >= minPlayers) return { kind: "excluding", check: strictest };
  return { kind: "company", missing: needed - present };
}

/** There are enough compatible players, so what stands in the way is how they fit together. */
function causeAmongEnough({ plan, survey, findObstacle }: Situation): Cause {
  const isDuel = plan.layout.maxPlayers === 2;
  const seemsHeld = survey.held > 0 && (!isDuel || survey.held === survey.compatible);
  const untried: Cause = { kind: seemsHeld ? "patience" : "forming" };
  if (!survey.exact || (isDuel && seemsHeld)) return untried;
  const unsupplied = plan.rules.findIndex((_, at) => !survey.isSupplied(at));
  if (unsupplied >= 0) return { kind: "unsupplied", check: unsupplied };
  const trial = findObstacle(survey.company());
  if (!trial) return untried;
  if (trial.heldBack) return { kind: "patience" };
  const check = plan.rules.findIndex(({ stages }) => stages[0]!.id === trial.obstacle);
  return check >= 0 ? { kind: "obstacle", check } : { kind: "forming" };
}

/** The check whose lifting would free the most tickets; failing that, the one that excludes the most. */
function strictestCheck({ findings }: Survey): number {
  const strictest = findings.reduce((best, finding) =>
    (finding.alone - best.alone || finding.tickets - best.tickets) > 0 ? finding : best,
  );
  return strictest.tickets > 0 ? findings.indexOf(strictest) : -1;
}

export interface Relaxation {
  atMs: number;
  rule: Rule;
}

/** The next step that makes one of the plan's rules let in more, by the ticket's own wait. */
export function nextRelaxation({ plan, ticket, survey }: Situation, check: number): Relaxation | null {
  const stages = plan.rules[check]?.stages;
  const now = stages?.[survey.stage];
  if (!stages || !now?.enabled) return null;
  const setting = settingOf(now, plan.attributes, plan.layout);
  const stage = stages.findIndex(
    (later, at) => at > survey.stage && (!later.enabled || typeOf(now).relaxes(now, later, setting)),
  );
  return stage < 0
    ? null
    : { atMs: ticket.sinceMs + Math.ceil(plan.stageSeconds[stage]! * 1000 - 0.0005), rule: stages[stage]! };
}
