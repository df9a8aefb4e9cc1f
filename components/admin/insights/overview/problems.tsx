"use client";

import { useQuery } from "@tanstack/react-query";
import { TriangleAlert } from "lucide-react";
import Link from "next/link";
import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { Time } from "@/components/ui/time";
import { LIVE, useTRPC } from "../../shell/trpc";

/** What is failing, anywhere or in one queue. Nothing shows while all is well. */
export function Problems({ queueId }: { queueId?: string }): ReactNode {
  const here = usePathname();
  const all = useQuery(useTRPC().overview.problems.queryOptions(undefined, LIVE)).data?.items ?? [];
  const problems = all.filter(({ queue }) => !queueId || queue === queueId);
  if (problems.length === 0) return null;
  return (
    <section aria-label="Needs attention" className="rounded-lg bg-danger-soft px-3 py-2.5">
      <h2 className="flex items-center gap-2.5 font-medium text-danger">
        <TriangleAlert aria-hidden className="size-4" />
        Needs attention
      </h2>
      <ul className="mt-1 space-y-1 pl-6.5">
        {problems.map(({ kind, message, at, href }, index) => (
          <li key={`${kind} ${href} ${index}`} className="flex flex-wrap items-baseline gap-x-4">
            <p className="min-w-0 flex-1 basis-64 wrap-anywhere">
              {message}{" "}
              {href !== here && (
                <Link href={href} prefetch={false} className="link">
                  Open
                </Link>
              )}
            </p>
            <span className="text-xs text-muted">
              <Time at={at} />
            </span>
          </li>
        ))}
      </ul>
    </section>
  );
}
