"use client";

import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { CenteredPage } from "@/components/ui/centered-page";

export default function ErrorPage(): ReactNode {
  return (
    <CenteredPage
      title="This page stopped working"
      description="Tickets, matches and anything you saved are safe on the server."
    >
      <Button variant="primary" onClick={() => location.reload()}>
        Reload the page
      </Button>
    </CenteredPage>
  );
}
