"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Repeat } from "lucide-react";
import type { ReactNode } from "react";
import { adminPath, useRouteParam } from "@/components/admin/shell/links";
import { PageHeader } from "@/components/admin/shell/page-header";
import { LIVE, useTRPC } from "@/components/admin/shell/trpc";
import { Button } from "@/components/ui/button";
import { Card, Facts } from "@/components/ui/card";
import { formatCount } from "@/components/ui/format";
import { Notice } from "@/components/ui/notice";
import { Loaded } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import { toast, toastError } from "@/components/ui/toast";
import { DeliveryLog } from "./delivery-log";
import { WebhookActions } from "./webhook-actions";
import { describeEvents, formatTally, type Webhook, WebhookStatus } from "./webhook-status";

function Failures({ webhook: { id, enabled, failing, lastFailure } }: { webhook: Webhook }): ReactNode {
  const resend = useMutation(
    useTRPC().webhooks.deliveries.resendFailed.mutationOptions({
      onSuccess: ({ count }) => toast(`Resending ${formatCount(count, "delivery", "deliveries")}`),
      onError: toastError,
    }),
  );
  if (!enabled || !lastFailure) return null;
  return (
    <Notice
      tone="warning"
      title={`${formatTally(failing)} ${failing === 1 ? "delivery has" : "deliveries have"} not got through`}
      actions={
        <Button size="sm" icon={Repeat} busy={resend.isPending} onClick={() => resend.mutate({ id })}>
          Resend them now
        </Button>
      }
    >
      {lastFailure.detail}
    </Notice>
  );
}

function describeSecret({ previousSecretValidUntil }: Webhook): ReactNode {
  if (!previousSecretValidUntil) return "Hidden. If it is lost, rotate it.";
  return (
    <>
      Rotated. The previous one also signs until <Time at={previousSecretValidUntil} exact />.
    </>
  );
}

export function WebhookPage(): ReactNode {
  const id = useRouteParam("id");
  const query = useQuery(useTRPC().webhooks.get.queryOptions({ id }, LIVE));
  const { data } = query;
  return (
    <>
      <PageHeader
        title={data?.name ?? "Webhook"}
        back={{ href: adminPath("webhooks"), label: "Webhooks" }}
        badges={data && <WebhookStatus webhook={data} />}
        actions={data && <WebhookActions webhook={data} />}
      />
      <Loaded query={query}>
        {(webhook) => (
          <>
            <Failures webhook={webhook} />
            <Card>
              <Facts
                items={[
                  ["Address", webhook.url],
                  ["Events", describeEvents(webhook.events)],
                  ["Secret", describeSecret(webhook)],
                ]}
              />
            </Card>
            <DeliveryLog webhook={webhook} />
          </>
        )}
      </Loaded>
    </>
  );
}
