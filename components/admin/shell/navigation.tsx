"use client";

import { Gamepad2, LogOut } from "lucide-react";
import Link from "next/link";
import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { IconButton } from "@/components/ui/button";
import { ThemeToggle } from "@/components/ui/theme-toggle";
import { toastError } from "@/components/ui/toast";
import { Wordmark } from "@/components/ui/wordmark";
import { SECTION_GROUPS, sectionAt } from "./sections";
import { useMe } from "./signed-in";

const ITEM =
  "flex h-8 items-center gap-2.5 rounded-md px-2.5 text-[13px] font-medium text-muted hover:bg-subtle hover:text-ink aria-[current=page]:bg-accent-soft aria-[current=page]:text-accent pointer-coarse:h-10";

async function signOut(): Promise<void> {
  const answer = await fetch("/api/auth/sign-out", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: "{}",
  }).catch(() => null);
  if (answer?.ok) location.assign("/admin/sign-in");
  else toastError("You are still signed in, because the server did not answer. Try again.");
}

export function Navigation({ onNavigate }: { onNavigate?: () => void }): ReactNode {
  const me = useMe();
  const current = sectionAt(usePathname());
  return (
    <div className="flex h-full flex-col">
      <Link href="/admin" onNavigate={onNavigate} className="flex h-14 shrink-0 items-center px-4.5 -outline-offset-4">
        <Wordmark />
      </Link>
      <nav aria-label="Dashboard" className="flex flex-1 flex-col gap-4 overflow-y-auto px-2.5 py-1">
        {SECTION_GROUPS.map(({ label, sections }) => (
          <div key={label ?? ""}>
            {label && (
              <p className="px-2.5 pb-1 text-[11px] font-medium tracking-wider text-muted uppercase">{label}</p>
            )}
            {sections
              .filter(({ scope }) => !scope || me.scopes.includes(scope))
              .map((section) => (
                <Link
                  key={section.href}
                  href={section.href}
                  prefetch={false}
                  onNavigate={onNavigate}
                  aria-current={section === current ? "page" : undefined}
                  className={ITEM}
                >
                  <section.icon aria-hidden className="size-4" />
                  {section.label}
                </Link>
              ))}
          </div>
        ))}
        <a href="/" target="_blank" className={`${ITEM} mt-auto mb-1 shrink-0`}>
          <Gamepad2 aria-hidden className="size-4" />
          Open the lobby
        </a>
      </nav>
      <div className="flex items-center border-t px-2.5 py-1.5">
        <Link
          href="/admin/account"
          prefetch={false}
          onNavigate={onNavigate}
          title="Your account and password"
          className="min-w-0 flex-1 rounded-md px-2.5 py-0.5 hover:bg-subtle"
        >
          <p className="truncate text-[13px] font-medium">{me.name}</p>
          <p className="text-xs text-muted capitalize">{me.role}</p>
        </Link>
        <ThemeToggle />
        <IconButton icon={LogOut} label="Sign out" onClick={signOut} />
      </div>
    </div>
  );
}
