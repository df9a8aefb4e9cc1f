"use client";

import { useMutation } from "@tanstack/react-query";
import { Ban, Download, LogOut, MicOff, ScrollText, Trash2, Undo2 } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import { SanctionDialog } from "@/components/admin/moderation/sanction-dialogs";
import { VoidWinsDialog } from "@/components/admin/moderation/void-wins-dialog";
import { useCan } from "@/components/admin/shell/signed-in";
import { type Outputs, useTRPC, useTRPCClient } from "@/components/admin/shell/trpc";
import { Button } from "@/components/ui/button";
import { ConfirmDialog } from "@/components/ui/dialog";
import { download } from "@/components/ui/download";
import { Menu, MenuItem, MenuSeparator } from "@/components/ui/menu";
import { toast, toastError } from "@/components/ui/toast";

export type Profile = Outputs["players"]["get"];

export function PlayerActions({ player }: { player: Profile }): ReactNode {
  const { id, name } = player;
  const [trpc, client, router] = [useTRPC(), useTRPCClient(), useRouter()];
  const [mayModerate, mayEdit] = [useCan("moderate"), useCan("profiles")];
  const [open, setOpen] = useState<"ban" | "mute" | "void" | "revoke" | "erase">();
  const close = (): void => setOpen(undefined);
  const revoke = useMutation(trpc.players.revokeTokens.mutationOptions({ onSuccess: () => toast("Tokens revoked") }));
  const erase = async (): Promise<void> => {
    await client.playerData.erase.mutate({ id });
    toast("Player erased");
    router.replace("/admin/players");
  };
  const exportData = async (): Promise<void> =>
    download(`player-${id}.json`, JSON.stringify(await client.playerData.export.query({ id }), null, 2));

  return (
    <>
      {mayModerate && (
        <>
          <Button icon={MicOff} onClick={() => setOpen("mute")}>
            Mute
          </Button>
          <Button icon={Ban} onClick={() => setOpen("ban")}>
            Ban
          </Button>
          <Button icon={Undo2} onClick={() => setOpen("void")}>
            Void wins
          </Button>
        </>
      )}
      <Menu label="More actions">
        <MenuItem icon={ScrollText} onSelect={() => router.push(`/admin/audit?targetId=${encodeURIComponent(id)}`)}>
          Show in the audit log
        </MenuItem>
        {mayModerate && (
          <MenuItem icon={LogOut} onSelect={() => setOpen("revoke")}>
            Revoke tokens
          </MenuItem>
        )}
        {mayEdit && (
          <>
            <MenuItem icon={Download} onSelect={() => void exportData().catch(toastError)}>
              Export data
            </MenuItem>
            <MenuSeparator />
            <MenuItem danger icon={Trash2} onSelect={() => setOpen("erase")}>
              Erase player
            </MenuItem>
          </>
        )}
      </Menu>
      {(open === "ban" || open === "mute") && <SanctionDialog kind={open} player={player} onClose={close} />}
      {open === "void" && <VoidWinsDialog player={player} queues={Object.keys(player.ratings)} onClose={close} />}
      {open === "revoke" && (
        <ConfirmDialog
          action="Revoke tokens"
          target={name}
          description={`Their connections close. ${player.kind === "guest" ? "A guest cannot sign in again, and so loses this profile." : "They need a new token to come back."}`}
          onClose={close}
          onConfirm={() => revoke.mutateAsync({ id })}
        />
      )}
      {open === "erase" && (
        <ConfirmDialog
          action="Erase player"
          target={name}
          description="Their profile, ratings, messages and punishments are deleted for good, a ban included. Other players’ matches keep an anonymous seat."
          onClose={close}
          onConfirm={erase}
        />
      )}
    </>
  );
}
