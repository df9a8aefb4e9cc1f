import Link from "next/link";
import type { ReactNode } from "react";
import type { PlayerStatus } from "@/client/protocol";
import type { Attributes, AttributeValue } from "@/client/values";
import { adminPath } from "@/components/admin/shell/links";
import { Badge } from "@/components/ui/badge";

export const KIND_LABELS = { game: "From a game", guest: "Guest", account: "Account", bot: "Bot" };

const STATUS_LABELS = { queued: "Queued", ready_check: "Ready check", in_match: "In a match" };

const PUNISHED_LABELS = { cooldown: "Cooldown", ban: "Banned", mute: "Muted" };

export const optionsOf = (labels: Record<string, string>): { value: string; label: string }[] =>
  Object.entries(labels).map(([value, label]) => ({ value, label }));

/** A filter's value from the address, unless it is none of the known ones. */
export function knownKey<Key extends string>(labels: Record<Key, unknown>, value: string): Key | undefined {
  return Object.hasOwn(labels, value) ? (value as Key) : undefined;
}

const isErased = ({ id }: { id: string }): boolean => /^erased-[0-9a-f]{20}$/.test(id);

export const formatValue = (value: AttributeValue): string => (Array.isArray(value) ? value.join(", ") : String(value));

export const formatAttributes = (attributes: Attributes): string =>
  Object.entries(attributes)
    .map(([name, value]) => `${name}: ${formatValue(value)}`)
    .join(" · ");

export function PlayerLink({ player }: { player: { id: string; name: string } }): ReactNode {
  if (isErased(player)) return <span className="text-muted italic">{player.name}</span>;
  return (
    <Link href={adminPath("players", player.id)} prefetch={false} title={player.id} className="link wrap-anywhere">
      {player.name}
    </Link>
  );
}

interface StatusProps {
  status: PlayerStatus;
  online: boolean;
  punishments: readonly (keyof typeof PUNISHED_LABELS)[];
}

export function PlayerBadges({ status, online, punishments }: StatusProps): ReactNode {
  return (
    <span className="inline-flex flex-wrap gap-1">
      {status === "idle" ? (
        <Badge dot tone={online ? "success" : "neutral"}>
          {online ? "Online" : "Offline"}
        </Badge>
      ) : (
        <Badge dot tone="accent">
          {STATUS_LABELS[status]}
        </Badge>
      )}
      {punishments.map((kind) => (
        <Badge key={kind} tone={kind === "ban" ? "danger" : "warning"}>
          {PUNISHED_LABELS[kind]}
        </Badge>
      ))}
    </span>
  );
}
