"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Repeat } from "lucide-react";
import type { ReactNode } from "react";
import { useTRPC } from "@/components/admin/shell/trpc";
import { Button } from "@/components/ui/button";
import { Facts } from "@/components/ui/card";
import { Dialog } from "@/components/ui/dialog";
import { formatNumber } from "@/components/ui/format";
import { JsonView } from "@/components/ui/json-field";
import { Loaded } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import { toastError } from "@/components/ui/toast";
import { type Delivery, DeliveryStatus } from "./webhook-status";

export const outcomeOf = ({ detail, status }: Delivery["calls"][number]): string => detail ?? `Answered ${status}`;

function Calls({ calls }: Pick<Delivery, "calls">): ReactNode {
  if (calls.length === 0) return "None yet";
  return (
    <ol className="space-y-1.5">
      {calls.toReversed().map((call, index) => (
        <li key={calls.length - index}>
          <p className={call.ok ? undefined : "text-danger"}>{outcomeOf(call)}</p>
          <p className="text-xs text-muted">
            <Time at={call.at} exact /> · {formatNumber(call.durationMs)} ms
          </p>
        </li>
      ))}
    </ol>
  );
}

interface DeliveryDialogProps {
  delivery: Delivery;
  canResend: boolean;
  onClose: () => void;
}

export function DeliveryDialog({ delivery, canResend, onClose }: DeliveryDialogProps): ReactNode {
  const { deliveries } = useTRPC().webhooks;
  const key = { id: delivery.webhookId, deliveryId: delivery.id };
  const query = useQuery(deliveries.get.queryOptions(key, { refetchInterval: 1000 }));
  const resend = useMutation(deliveries.resend.mutationOptions({ onError: toastError }));
  return (
    <Dialog
      wide
      title={delivery.type}
      description={<code className="font-mono text-xs">{delivery.id}</code>}
      onClose={onClose}
    >
      <Loaded query={query}>
        {(latest) => (
          <>
            <Facts
              items={[
                ["Status", <DeliveryStatus key="status" delivery={latest} />],
                ["Next call", <Time key="next" at={latest.nextCallAt} />],
                ["Calls", <Calls key="calls" calls={latest.calls} />],
              ]}
            />
            <JsonView value={latest.payload} />
            <div className="flex justify-end">
              <Button icon={Repeat} busy={resend.isPending} disabled={!canResend} onClick={() => resend.mutate(key)}>
                Resend
              </Button>
            </div>
          </>
        )}
      </Loaded>
    </Dialog>
  );
}
