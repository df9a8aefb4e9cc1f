"use client";

import { useMutation } from "@tanstack/react-query";
import { Pause, Pencil, Play, RotateCw, Send, Trash2 } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import { adminPath } from "@/components/admin/shell/links";
import { useTRPC } from "@/components/admin/shell/trpc";
import { Button } from "@/components/ui/button";
import { ConfirmDialog } from "@/components/ui/dialog";
import { Menu, MenuItem, MenuSeparator } from "@/components/ui/menu";
import { toast, toastError } from "@/components/ui/toast";
import { SecretDialog, WebhookForm } from "./webhook-dialogs";
import type { Webhook } from "./webhook-status";

export function WebhookActions({ webhook }: { webhook: Webhook }): ReactNode {
  const { id, name, enabled } = webhook;
  const { webhooks } = useTRPC();
  const router = useRouter();
  const [open, setOpen] = useState<"edit" | "disable" | "rotate" | "delete" | null>(null);
  const update = useMutation(webhooks.update.mutationOptions());
  const rotate = useMutation(webhooks.rotateSecret.mutationOptions({ gcTime: 0 }));
  const remove = useMutation(
    webhooks.delete.mutationOptions({ onSuccess: () => router.replace(adminPath("webhooks")) }),
  );
  const test = useMutation(
    webhooks.test.mutationOptions({ onSuccess: () => toast("Test event queued"), onError: toastError }),
  );
  const dialog = { target: name, onClose: () => setOpen(null) };

  return (
    <>
      {enabled ? (
        <Button icon={Send} busy={test.isPending} onClick={() => test.mutate({ id })}>
          Send test event
        </Button>
      ) : (
        <Button
          variant="primary"
          icon={Play}
          onClick={() => update.mutate({ id, enabled: true }, { onError: toastError })}
        >
          Enable
        </Button>
      )}
      <Button icon={Pencil} onClick={() => setOpen("edit")}>
        Edit
      </Button>
      <Menu label="More actions">
        <MenuItem icon={Pause} disabled={!enabled} onSelect={() => setOpen("disable")}>
          Disable
        </MenuItem>
        <MenuItem icon={RotateCw} onSelect={() => setOpen("rotate")}>
          Rotate secret
        </MenuItem>
        <MenuSeparator />
        <MenuItem icon={Trash2} danger onSelect={() => setOpen("delete")}>
          Delete
        </MenuItem>
      </Menu>

      {open === "edit" && (
        <WebhookForm
          webhook={webhook}
          onSave={(fields) => update.mutateAsync({ id, ...fields })}
          onClose={dialog.onClose}
        />
      )}
      {open === "disable" && (
        <ConfirmDialog
          {...dialog}
          action="Disable webhook"
          description="Events that happen while it is disabled are never sent. Pending deliveries wait."
          onConfirm={() => update.mutateAsync({ id, enabled: false })}
        />
      )}
      {open === "rotate" && (
        <ConfirmDialog
          {...dialog}
          action="Rotate secret"
          description="The present secret signs for 24 more hours, so that your receiver has time to switch."
          onConfirm={() => rotate.mutateAsync({ id })}
        />
      )}
      {open === "delete" && (
        <ConfirmDialog
          {...dialog}
          action="Delete webhook"
          description="Its log is deleted too, and pending deliveries are never sent."
          onConfirm={() => remove.mutateAsync({ id })}
        />
      )}
      {rotate.data && !open && <SecretDialog {...rotate.data} onClose={rotate.reset} />}
    </>
  );
}
