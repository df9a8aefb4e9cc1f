import { CircleAlert, Inbox, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "./button";
import { errorBodyOf, errorMessage } from "./errors";

interface EmptyStateProps {
  icon?: LucideIcon;
  title: string;
  /** What would fill it, in a sentence. */
  children?: ReactNode;
  action?: ReactNode;
}

export function EmptyState({ icon: Icon = Inbox, title, children, action }: EmptyStateProps): ReactNode {
  return (
    <div className="flex flex-col items-center px-6 py-10 text-center">
      <span className="mb-3 rounded-lg bg-subtle p-2 text-muted">
        <Icon aria-hidden className="size-5" />
      </span>
      <p className="font-medium">{title}</p>
      {children && <p className="mt-0.5 max-w-md wrap-anywhere text-muted">{children}</p>}
      {action && <div className="mt-4 flex gap-2">{action}</div>}
    </div>
  );
}

export function LoadingState({ rows = 4 }: { rows?: number }): ReactNode {
  return (
    <div role="status" aria-label="Loading" className="animate-pulse space-y-3 p-4">
      {Array.from({ length: rows }, (_, row) => (
        <div key={row} className="h-4 rounded bg-line/70" style={{ width: `${90 - ((row * 23) % 45)}%` }} />
      ))}
    </div>
  );
}

const FINAL_TITLES: Record<string, string> = { not_found: "Not found", forbidden: "Your role cannot see this" };

export function ErrorState({
  error,
  title,
  onRetry,
}: {
  error: unknown;
  title?: string;
  onRetry?: () => unknown;
}): ReactNode {
  const final = FINAL_TITLES[errorBodyOf(error)?.code ?? ""];
  return (
    <div role="alert">
      <EmptyState
        icon={CircleAlert}
        title={title ?? final ?? "This could not be loaded"}
        action={onRetry && !final && <Button onClick={() => onRetry()}>Try again</Button>}
      >
        {errorMessage(error)}
      </EmptyState>
    </div>
  );
}

/** The part of a query's result that the states need. */
export interface Loadable<Data> {
  data: Data | undefined;
  error: unknown;
  refetch: () => unknown;
}

/** Shows the loading or error state until there is data. Data that has arrived stays through a failed poll. */
export function Loaded<Data>({
  query,
  children,
}: {
  query: Loadable<Data>;
  children: (data: Data) => ReactNode;
}): ReactNode {
  if (query.data !== undefined) return children(query.data);
  return query.error ? <ErrorState error={query.error} onRetry={query.refetch} /> : <LoadingState />;
}
