import { allowsBoth, type Judge } from "./judge";
import type { PoolTicket } from "./types";

/** Whom one check keeps one ticket from meeting. */
export interface Finding {
  /** The check lets the ticket into no match at its present wait. */
  unfit: boolean;
  /** Other tickets that it rules out, and the players on them. */
  tickets: number;
  players: number;
  /** How many of those tickets nothing else rules out. */
  alone: number;
}

/** Which of the other tickets in the pool one ticket can meet, and what excludes the rest. */
export interface Survey {
  /** The stage of the ticket's own wait. */
  stage: number;
  /** One for each of the plan's rules, then filters, then blocks. */
  findings: Finding[];
  others: number;
  compatible: number;
  compatiblePlayers: number;
  /** How many of the compatible tickets patience keeps it from. */
  held: number;
  /** False when the counts were scaled up from a sample. */
  exact: boolean;
  /** Whether the ticket and those compatible with it hold what a rule needs, such as every role. */
  isSupplied(rule: number): boolean;
  /** The ticket itself and those compatible with it; of a sample, only those seen. */
  company(): PoolTicket[];
}

export function surveyFor(judge: Judge, sampleSize: number): (ticket: number) => Survey {
  const { count, sizes, stage: stages, ownStage, layout } = judge.pool;
  const { patience } = judge;
  const checks = judge.checks.filter((check) => check !== patience);
  const exact = count <= sampleSize;
  const sample = Int32Array.from({ length: Math.min(count, sampleSize) }, (_, at) =>
    exact ? at : Math.floor(((at + 0.5) * count) / sampleSize),
  );

  return (ticket) => {
    const findings = checks.map(({ admits }) => ({
      unfit: admits ? !admits(ticket, stages[ticket]!) : false,
      tickets: 0,
      players: 0,
      alone: 0,
    }));
    const company = [ticket];
    let seen = 0;
    let held = 0;
    let compatiblePlayers = 0;
    for (const other of sample) {
      if (other === ticket) continue;
      seen++;
      const stage = judge.jointStage(stages[ticket]!, stages[other]!);
      let objections = 0;
      let last = 0;
      for (let at = 0; at < checks.length; at++) {
        if (allowsBoth(checks[at]!, ticket, other, stage)) continue;
        findings[at]!.tickets++;
        findings[at]!.players += sizes[other]!;
        objections++;
        last = at;
      }
      if (objections === 1) findings[last]!.alone++;
      if (objections > 0 || sizes[other]! > layout.largestTeam) continue;
      company.push(other);
      if (patience && !patience.pairs(ticket, other, stage)) held++;
      compatiblePlayers += sizes[other]!;
    }

    const scaled = (found: number): number => (exact ? found : Math.round((found * (count - 1)) / seen));
    return {
      stage: ownStage[ticket]!,
      findings: findings.map(({ unfit, tickets, players, alone }) => ({
        unfit,
        tickets: scaled(tickets),
        players: scaled(players),
        alone: scaled(alone),
      })),
      others: count - 1,
      compatible: scaled(company.length - 1),
      compatiblePlayers: scaled(compatiblePlayers),
      held: scaled(held),
      exact,
      company: () => company.map((member) => judge.pool.tickets[member]!),
      isSupplied: (rule) => checks[rule]!.supplies?.(company, stages[ticket]!) ?? true,
    };
  };
}
