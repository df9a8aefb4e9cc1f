import { ChevronDown, KeyRound, LogOut, Pencil, ShieldBan, UserCheck, Volume2, VolumeX } from "lucide-react";
import type { ReactNode } from "react";
import { FormDialog } from "@/components/ui/dialog";
import { Menu, MenuItem, MenuSeparator } from "@/components/ui/menu";
import { useLobby } from "../context";
import { signOut } from "../identity";
import { soundOff } from "../play/alerts";
import { Avatar } from "../scenery";
import { BlockedPlayersDialog } from "../social/blocks";
import { useStored } from "../stored";
import { ChangePasswordDialog, CreateAccountDialog, RenameDialog } from "./account-dialogs";

export function AccountMenu(): ReactNode {
  const { state, showDialog } = useLobby();
  const { name, kind } = state.player;
  const isSilent = useStored(soundOff) ?? false;
  const opens = (Dialog: (props: { onClose: () => void }) => ReactNode) => () =>
    showDialog((close) => <Dialog onClose={close} />);
  const trigger = (
    <button
      type="button"
      aria-label={`Account: ${name}`}
      className="flex min-w-0 items-center gap-2 rounded-lg p-1 font-semibold hover:bg-subtle"
    >
      <Avatar name={name} className="size-8" />
      <span className="max-w-40 truncate">{name}</span>
      <ChevronDown aria-hidden className="size-4 shrink-0 text-muted" />
    </button>
  );
  return (
    <Menu trigger={trigger}>
      {kind === "guest" && (
        <MenuItem icon={UserCheck} onSelect={opens(CreateAccountDialog)}>
          Create account
        </MenuItem>
      )}
      {kind !== "game" && (
        <MenuItem icon={Pencil} onSelect={opens(RenameDialog)}>
          Change name
        </MenuItem>
      )}
      {kind === "account" && (
        <MenuItem icon={KeyRound} onSelect={opens(ChangePasswordDialog)}>
          Change password
        </MenuItem>
      )}
      <MenuItem icon={ShieldBan} onSelect={opens(BlockedPlayersDialog)}>
        Blocked players
      </MenuItem>
      <MenuItem icon={isSilent ? Volume2 : VolumeX} onSelect={() => soundOff.set(!isSilent)}>
        Turn sound {isSilent ? "on" : "off"}
      </MenuItem>
      <MenuSeparator />
      <MenuItem icon={LogOut} onSelect={opens(SignOutDialog)}>
        Sign out
      </MenuItem>
    </Menu>
  );
}

function SignOutDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { client, state } = useLobby();
  const isGuest = state.player.kind === "guest";
  const leave = async (): Promise<void> => {
    // Others would wait for a player who is not coming back.
    if (client.connection.status === "connected") {
      if (state.status === "queued") await client.leave();
      if (state.party) await client.party.leave();
    }
    signOut();
  };
  return (
    <FormDialog
      title={`Sign out “${state.player.name}”?`}
      description={
        isGuest
          ? "A guest cannot sign in again. Create an account first to keep your ratings and history."
          : "You leave your party and any queue. Your ratings and history are kept."
      }
      submitLabel="Sign out"
      danger={isGuest}
      onSubmit={leave}
      onClose={onClose}
    />
  );
}
