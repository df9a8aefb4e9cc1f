"use client";

import { useQuery } from "@tanstack/react-query";
import { Lock, Menu } from "lucide-react";
import { usePathname } from "next/navigation";
import { Dialog } from "radix-ui";
import { type ReactNode, Suspense, useEffect, useState } from "react";
import { IconButton } from "@/components/ui/button";
import { EmptyState, ErrorState, LoadingState } from "@/components/ui/states";
import { Mark, Wordmark } from "@/components/ui/wordmark";
import { Navigation } from "./navigation";
import { OfflineBanner } from "./offline-banner";
import { PageHeader } from "./page-header";
import { sectionAt } from "./sections";
import { SignedInContext, useCan } from "./signed-in";
import { useTRPC } from "./trpc";

const ROLE_CHECK_MS = 15_000;

/** The frame of every page that needs a signed-in member of staff. */
export function Shell({ children }: { children: ReactNode }): ReactNode {
  const me = useQuery(useTRPC().staff.me.queryOptions(undefined, { refetchInterval: ROLE_CHECK_MS }));
  const signedOut = me.data === null && !me.isFetching;
  useEffect(() => {
    if (signedOut) location.replace(`/admin/sign-in?next=${encodeURIComponent(location.pathname + location.search)}`);
  }, [signedOut]);

  if (!me.data) {
    return (
      <main className="grid min-h-dvh place-items-center">
        {me.error ? (
          <ErrorState error={me.error} onRetry={me.refetch} />
        ) : (
          <span role="status" aria-label="Loading">
            <Mark className="size-9 animate-pulse" />
          </span>
        )}
      </main>
    );
  }
  return (
    <SignedInContext value={me.data}>
      <a href="#content" className="fixed -top-20 left-2 z-50 rounded-md border bg-surface px-3 py-2 focus:top-2">
        Skip to the content
      </a>
      <aside className="fixed inset-y-0 w-54 border-r bg-surface max-lg:hidden">
        <Navigation />
      </aside>
      <div className="lg:pl-54">
        <div className="sticky top-0 z-30">
          <PhoneBar />
          <OfflineBanner />
        </div>
        <main id="content" className="mx-auto max-w-360 space-y-4 p-4 lg:px-7 lg:py-6">
          <Suspense fallback={<LoadingState />}>
            <Permitted>{children}</Permitted>
          </Suspense>
        </main>
      </div>
    </SignedInContext>
  );
}

function Permitted({ children }: { children: ReactNode }): ReactNode {
  const section = sectionAt(usePathname());
  if (useCan(section?.scope ?? "view")) return children;
  return (
    <>
      <PageHeader title={section?.label ?? "Dashboard"} />
      <EmptyState icon={Lock} title="Your role cannot see this">
        Ask an admin if you need it.
      </EmptyState>
    </>
  );
}

function PhoneBar(): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <div className="flex h-12 items-center gap-2 border-b bg-surface px-2 lg:hidden">
      <Dialog.Root open={open} onOpenChange={setOpen}>
        <Dialog.Trigger asChild>
          <IconButton icon={Menu} label="Open the navigation" />
        </Dialog.Trigger>
        <Dialog.Portal>
          <Dialog.Overlay className="fixed inset-0 z-40 bg-black/50" />
          <Dialog.Content
            aria-describedby={undefined}
            className="fixed inset-y-0 left-0 z-40 w-64 bg-surface shadow-overlay outline-none"
          >
            <Dialog.Title className="sr-only">Navigation</Dialog.Title>
            <Navigation onNavigate={() => setOpen(false)} />
          </Dialog.Content>
        </Dialog.Portal>
      </Dialog.Root>
      <Wordmark />
    </div>
  );
}
