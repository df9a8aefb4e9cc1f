"use client";

import { useMutation } from "@tanstack/react-query";
import { Archive, Copy, DoorClosed, DoorOpen, Pause, Play } from "lucide-react";
import { type ReactNode, useState } from "react";
import { ConfirmDialog } from "@/components/ui/dialog";
import { Menu, MenuItem, MenuSeparator } from "@/components/ui/menu";
import { toast, toastError } from "@/components/ui/toast";
import { useCan } from "../shell/signed-in";
import { useTRPCClient } from "../shell/trpc";
import { CloneQueueDialog } from "./new-queue-dialog";
import type { QueueSummary } from "./queue-labels";

const DONE = {
  pause: "is paused",
  resume: "is matching again",
  draining: "is draining",
  archived: "is archived",
  open: "is open",
};
type Change = keyof typeof DONE;

const QUESTIONS = {
  pause: {
    action: "Pause queue",
    description: "No matches form until you resume it. Waiting players keep their place.",
    danger: false,
  },
  draining: {
    action: "Drain queue",
    description: "It takes no new tickets, and goes on matching those that wait.",
    danger: false,
  },
  archived: {
    action: "Archive queue",
    description: "Its waiting tickets end and it leaves the lobby. Ratings and history stay, and it can be reopened.",
    danger: true,
  },
};

/** Pauses, resumes, drains, archives or reopens the queue, and says so. */
export function useQueueChange({ id, name }: QueueSummary): (change: Change, note?: string) => Promise<unknown> {
  const client = useTRPCClient();
  const { mutateAsync } = useMutation({
    async mutationFn({ change, note }: { change: Change; note?: string }) {
      if (change !== "pause" && change !== "resume")
        return client.queues.setStatus.mutate({ id, status: change, note });
      // Pausing is part of the configuration, and so makes a version.
      const { config, version } = await client.queues.get.query({ id });
      const paused = change === "pause" || undefined;
      return client.queues.save.mutate({
        id,
        config: { ...config, paused },
        ifVersion: version,
        note: note ?? (paused ? "Paused" : "Resumed"),
      });
    },
    onSuccess: (_, { change }) => toast(`${name} ${DONE[change]}`),
  });
  return (change, note) => mutateAsync({ change, note });
}

export function QueueActions({ queue, trigger }: { queue: QueueSummary; trigger?: ReactNode }): ReactNode {
  const apply = useQueueChange(queue);
  const [dialog, setDialog] = useState<keyof typeof QUESTIONS | "clone">();
  const close = (): void => setDialog(undefined);
  const isArchived = queue.status === "archived";
  if (!useCan("operate")) return null;
  return (
    <>
      <Menu label={`Actions for ${queue.name}`} trigger={trigger}>
        {!isArchived && queue.paused && (
          <MenuItem icon={Play} onSelect={() => apply("resume").catch(toastError)}>
            Resume
          </MenuItem>
        )}
        {!isArchived && !queue.paused && (
          <MenuItem icon={Pause} onSelect={() => setDialog("pause")}>
            Pause
          </MenuItem>
        )}
        {queue.status === "open" ? (
          <MenuItem icon={DoorClosed} onSelect={() => setDialog("draining")}>
            Drain
          </MenuItem>
        ) : (
          <MenuItem icon={DoorOpen} onSelect={() => apply("open").catch(toastError)}>
            Reopen
          </MenuItem>
        )}
        <MenuItem icon={Copy} onSelect={() => setDialog("clone")}>
          Clone
        </MenuItem>
        {!isArchived && <MenuSeparator />}
        {!isArchived && (
          <MenuItem icon={Archive} danger onSelect={() => setDialog("archived")}>
            Archive
          </MenuItem>
        )}
      </Menu>
      {dialog === "clone" && <CloneQueueDialog queue={queue} onClose={close} />}
      {dialog && dialog !== "clone" && (
        <ConfirmDialog
          {...QUESTIONS[dialog]}
          target={queue.name}
          note="optional"
          onConfirm={(note) => apply(dialog, note)}
          onClose={close}
        />
      )}
    </>
  );
}
