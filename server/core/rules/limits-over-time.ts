interface Expanding {
  enabled: boolean;
  expand?: readonly { afterSeconds: number }[];
}

/** Whether a wait has reached a step. Half a microsecond of grace keeps 1.1 s from meaning 1100.0000000000002 ms. */
export function hasReached(waitMs: number, afterSeconds: number): boolean {
  return waitMs + 0.0005 >= afterSeconds * 1000;
}

/** The rule as it stands after a wait: each step reached so far has replaced the fields it names. */
export function ruleAfter<R extends Expanding>(rule: R, waitSeconds: number): R {
  let current = rule;
  for (const { afterSeconds, ...fields } of rule.expand ?? []) {
    if (!hasReached(waitSeconds * 1000, afterSeconds)) break;
    current = { ...current, ...Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) };
  }
  return current;
}

/** The rule at the start and after each of its steps. */
export function limitsOverTime<R extends Expanding>(rule: R): { afterSeconds: number; rule: R }[] {
  const times = new Set([0, ...(rule.expand ?? []).map((step) => step.afterSeconds)]);
  return [...times].map((afterSeconds) => ({ afterSeconds, rule: ruleAfter(rule, afterSeconds) }));
}
