import { useQueryClient } from "@tanstack/react-query";
import { ShieldBan } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { ConfirmDialog, Dialog } from "@/components/ui/dialog";
import { EmptyState, Loaded } from "@/components/ui/states";
import { toast } from "@/components/ui/toast";
import type { OwnProfile } from "@/server/features/players/own-profile";
import { useAction, useOwnProfile } from "../context";
import { callAsPlayer } from "../identity";
import { Avatar } from "../scenery";

export interface Other {
  id: string;
  name: string;
}

interface Blocks {
  isBlocked(id: string | null): boolean;
  setBlocked(player: Other, blocked: boolean): Promise<void>;
}

export function useBlocks(): Blocks {
  const queries = useQueryClient();
  const { data } = useOwnProfile();
  return {
    isBlocked: (id) => data?.blocked.some((other) => other.id === id) ?? false,
    async setBlocked({ id, name }, blocked) {
      const profile = await callAsPlayer<OwnProfile>(
        `${blocked ? "PUT" : "DELETE"} /me/blocks/${encodeURIComponent(id)}`,
      );
      queries.setQueryData(["me", profile.id], profile);
      toast(`${name} is ${blocked ? "blocked" : "no longer blocked"}.`);
    },
  };
}

export function BlockDialog({ player, onClose }: { player: Other; onClose: () => void }): ReactNode {
  const { setBlocked } = useBlocks();
  return (
    <ConfirmDialog
      action="Block"
      target={player.name}
      description="You will not be matched with them again, and their messages are hidden. They are not told."
      onConfirm={() => setBlocked(player, true)}
      onClose={onClose}
    />
  );
}

export function BlockedPlayersDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { setBlocked } = useBlocks();
  const [busy, run] = useAction();
  return (
    <Dialog title="Blocked players" onClose={onClose}>
      <Loaded query={useOwnProfile()}>
        {({ blocked }) =>
          blocked.length === 0 ? (
            <EmptyState icon={ShieldBan} title="You have blocked nobody">
              Use the menu beside a player in a match or in your history.
            </EmptyState>
          ) : (
            <ul className="space-y-2">
              {blocked.map((player) => (
                <li key={player.id} className="flex items-center gap-3">
                  <Avatar name={player.name} />
                  <span className="flex-1 truncate font-medium">{player.name}</span>
                  <Button
                    aria-label={`Unblock ${player.name}`}
                    disabled={busy}
                    onClick={() => run(() => setBlocked(player, false))}
                  >
                    Unblock
                  </Button>
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
    </Dialog>
  );
}
