"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { ChartLine, Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { useUrlFilters } from "@/components/ui/filters";
import { EmptyState, Loaded } from "@/components/ui/states";
import { Tabs } from "@/components/ui/tabs";
import { idFrom } from "@/components/ui/typed-values";
import { PageHeader } from "../shell/page-header";
import { useCan } from "../shell/signed-in";
import { LIVE, useTRPC } from "../shell/trpc";
import { NameDialog } from "./dashboard-dialogs";
import { DashboardView } from "./dashboard-view";

export function InsightsPage(): ReactNode {
  const { dashboards } = useTRPC();
  const [{ dashboard }, setFilters] = useUrlFilters({ dashboard: "" });
  const query = useQuery(dashboards.list.queryOptions(undefined, LIVE));
  const create = useMutation(dashboards.save.mutationOptions({ onSuccess: ({ id }) => setFilters({ dashboard: id }) }));
  const [naming, setNaming] = useState(false);
  const takenIds = query.data?.items.map(({ id }) => id) ?? [];
  return (
    <>
      <PageHeader
        title="Insights"
        description="What matchmaking does over time, with each rule change and each decision that fired."
        actions={
          useCan("operate") && (
            <Button icon={Plus} disabled={!query.data} onClick={() => setNaming(true)}>
              New dashboard
            </Button>
          )
        }
      />
      <Loaded query={query}>
        {({ items }) =>
          items.length > 0 ? (
            <Tabs
              label="Dashboards"
              value={dashboard}
              onChange={(id) => setFilters({ dashboard: id })}
              tabs={items.map((one) => ({ id: one.id, label: one.name, content: <DashboardView dashboard={one} /> }))}
            />
          ) : (
            <Card>
              <EmptyState icon={ChartLine} title="No dashboards">
                A dashboard is a page of charts that all staff can see.
              </EmptyState>
            </Card>
          )
        }
      </Loaded>
      {naming && (
        <NameDialog
          onSave={(name) => create.mutateAsync({ id: idFrom(name, takenIds, "dashboard"), name, charts: [] })}
          onClose={() => setNaming(false)}
        />
      )}
    </>
  );
}
