"use client";

import type { ReactNode } from "react";
import { ErrorState } from "@/components/ui/states";

export default function PageError({ error, reset }: { error: Error; reset: () => void }): ReactNode {
  return <ErrorState title="This page stopped working" error={error} onRetry={reset} />;
}
