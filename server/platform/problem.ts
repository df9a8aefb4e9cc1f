/** Something that is failing, as the dashboard shows it. */
export interface Problem {
  kind: string;
  message: string;
  at: string;
  /** The dashboard page that says more. */
  href: string;
  queue?: string;
}

/** How long a failure stays on the dashboard after it last happened. */
export const PROBLEM_SHOWN_MS = 15 * 60_000;
