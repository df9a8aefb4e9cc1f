import type { ReactNode } from "react";

/** Two sides that meet, and so make an M. */
export function Mark({ className = "size-6" }: { className?: string }): ReactNode {
  return (
    <svg viewBox="0 0 32 32" aria-hidden className={className}>
      <rect width="32" height="32" rx="7" className="fill-accent" />
      <path d="M6 24V8l9 8z" className="fill-on-accent" />
      <path d="M26 24V8l-9 8z" className="fill-on-accent" opacity="0.62" />
    </svg>
  );
}

export function Wordmark(): ReactNode {
  return (
    <span className="inline-flex items-center gap-2 text-[15px] font-semibold tracking-tight text-ink">
      <Mark />
      Matchwright
    </span>
  );
}
