import type { ReactNode } from "react";
import { Wordmark } from "./wordmark";

interface CenteredPageProps {
  title: string;
  description?: ReactNode;
  children?: ReactNode;
}

/** A page that is one small card, such as signing in. */
export function CenteredPage({ title, description, children }: CenteredPageProps): ReactNode {
  return (
    <main className="mx-auto flex min-h-dvh w-full max-w-md flex-col justify-center gap-5 px-4 py-10">
      <Wordmark />
      <div className="rounded-lg border bg-surface p-6">
        <h1 className="text-lg font-semibold tracking-tight">{title}</h1>
        {description && <p className="mt-1 text-muted">{description}</p>}
        {children && <div className="mt-5">{children}</div>}
      </div>
    </main>
  );
}
