"use client";

import { ChevronLeft } from "lucide-react";
import Link from "next/link";
import { type ReactNode, useEffect } from "react";

interface PageHeaderProps {
  /** Also names the browser's tab. */
  title: string;
  description?: ReactNode;
  /** Beside the title. */
  badges?: ReactNode;
  back?: { href: string; label: string };
  actions?: ReactNode;
}

export function PageHeader({ title, description, badges, back, actions }: PageHeaderProps): ReactNode {
  useEffect(() => {
    document.title = `${title} · Matchwright`;
  });
  return (
    <header className="flex flex-wrap items-end justify-between gap-x-6 gap-y-3 pb-1">
      <div className="min-w-0 flex-1 basis-64">
        {back && (
          <Link href={back.href} className="mb-1 -ml-1 inline-flex items-center text-[13px] text-muted hover:text-ink">
            <ChevronLeft aria-hidden className="size-4" />
            {back.label}
          </Link>
        )}
        <div className="flex flex-wrap items-center gap-2">
          <h1 className="min-w-0 text-xl font-semibold tracking-tight wrap-anywhere">{title}</h1>
          {badges}
        </div>
        {description && <p className="mt-0.5 max-w-3xl wrap-anywhere text-muted">{description}</p>}
      </div>
      {actions && <div className="flex flex-wrap items-center gap-2">{actions}</div>}
    </header>
  );
}
