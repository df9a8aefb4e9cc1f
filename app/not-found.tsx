import type { Metadata } from "next";
import type { ReactNode } from "react";
import { ButtonLink } from "@/components/ui/button";
import { CenteredPage } from "@/components/ui/centered-page";

export const metadata: Metadata = { title: "Page not found" };

export default function NotFound(): ReactNode {
  return (
    <CenteredPage title="Page not found" description="Nothing is at this address. The link may be old or mistyped.">
      <div className="flex gap-2">
        <ButtonLink href="/" variant="primary">
          Go to the lobby
        </ButtonLink>
        <ButtonLink href="/admin">Open the dashboard</ButtonLink>
      </div>
    </CenteredPage>
  );
}
