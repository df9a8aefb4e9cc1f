import { Flag, ShieldBan, ShieldOff } from "lucide-react";
import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { Menu, MenuItem } from "@/components/ui/menu";
import { toastError } from "@/components/ui/toast";
import { useLobby } from "../context";
import { Avatar } from "../scenery";
import { BlockDialog, type Other, useBlocks } from "./blocks";
import { ReportPlayerDialog } from "./report-player";

/** A player wherever one is listed, so that a bot is always marked. */
export function PlayerName({ player, detail }: { player: Other & { bot?: boolean }; detail?: ReactNode }): ReactNode {
  const isSelf = useLobby().state.player.id === player.id;
  return (
    <span className="flex min-w-0 flex-1 items-center gap-2.5">
      <Avatar name={player.name} bot={player.bot} className="size-8" />
      <span className="min-w-0">
        <span className="flex items-center gap-1.5">
          <span className="truncate font-medium">{player.name}</span>
          {isSelf && <Badge tone="accent">You</Badge>}
          {player.bot && <Badge>Bot</Badge>}
        </span>
        {detail && <span className="block truncate text-xs text-muted">{detail}</span>}
      </span>
    </span>
  );
}

/** What can be done about another player. `children` are further items. */
export function PlayerMenu({
  player,
  matchId,
  children,
}: {
  player: Other;
  matchId?: string;
  children?: ReactNode;
}): ReactNode {
  const { state, showDialog } = useLobby();
  const { isBlocked, setBlocked } = useBlocks();
  if (player.id === state.player.id) return <span className="size-8 shrink-0" />;
  return (
    <Menu label={`Actions for ${player.name}`}>
      {children}
      {isBlocked(player.id) ? (
        <MenuItem icon={ShieldOff} onSelect={() => void setBlocked(player, false).catch(toastError)}>
          Unblock
        </MenuItem>
      ) : (
        <MenuItem
          icon={ShieldBan}
          onSelect={() => showDialog((close) => <BlockDialog player={player} onClose={close} />)}
        >
          Block
        </MenuItem>
      )}
      <MenuItem
        icon={Flag}
        onSelect={() => showDialog((close) => <ReportPlayerDialog player={player} matchId={matchId} onClose={close} />)}
      >
        Report
      </MenuItem>
    </Menu>
  );
}
