import { v7 as uuid } from "uuid";
import { SYSTEM } from "@/server/core/actor";
import { nextCooldown } from "@/server/core/cooldown";
import { Refusal } from "@/server/core/refusal";
import type { MatchRow, PlayerRow, PunishmentRow } from "../store/rows";
import type { Workset } from "../store/workset";

export type PunishmentKind = PunishmentRow["kind"];

/** The reason of a cooldown, by what earned it. */
export const OFFENCES = {
  decline: "Declined a match",
  silent: "Missed a ready check",
  leave: "Left a match",
  abandon: "Abandoned a match",
} as const;

export function activePunishment(work: Workset, playerId: string, kind: PunishmentKind): PunishmentRow | undefined {
  return work.punishments
    .of(playerId)
    .findLast((one) => one.kind === kind && !one.endedAt && (one.until === null || one.until > work.now));
}

export function latestCooldown(work: Workset, playerId: string): PunishmentRow | undefined {
  return work.punishments.of(playerId).findLast(({ kind }) => kind === "cooldown");
}

export function refuseIfPunished(work: Workset, player: PlayerRow): void {
  refuseFor(player, activePunishment(work, player.id, "ban") ?? activePunishment(work, player.id, "cooldown"));
}

export function refuseIfBanned(work: Workset, player: PlayerRow): void {
  refuseFor(player, activePunishment(work, player.id, "ban"));
}

export function refuseFor(player: Pick<PlayerRow, "id" | "name">, punishment: PunishmentRow | null | undefined): void {
  if (!punishment) return;
  const until = punishment.until?.toISOString() ?? null;
  const [code, words] =
    punishment.kind === "ban" ? (["banned", "is banned"] as const) : (["cooldown", "has a cooldown"] as const);
  throw new Refusal(code, `${player.name} ${words} ${until ? `until ${until}` : "permanently"}.`, {
    playerId: player.id,
    until,
  });
}

type NewPunishment = Pick<PunishmentRow, "playerId" | "kind" | "reason" | "until"> & Partial<PunishmentRow>;

export function punish(work: Workset, fields: NewPunishment): PunishmentRow {
  const punishment = work.punishments.insert({
    id: uuid(),
    level: 1,
    forgiven: false,
    queueId: null,
    matchId: null,
    issuedBy: null,
    createdAt: work.now,
    endedAt: null,
    clearedBy: null,
    ...fields,
  });
  work.emit({ type: "punishment.created", punishment });
  return punishment;
}

/** The cooldown that an offence in this match would earn the player now. */
export function comingCooldown(work: Workset, playerId: string, match: MatchRow): { level: number; seconds: number } {
  const latest = latestCooldown(work, playerId);
  const previous = latest && !latest.forgiven ? { level: latest.level, atMs: latest.createdAt.getTime() } : undefined;
  return nextCooldown(work.config(match).cooldown, previous, work.now.getTime());
}

export function startCooldown(work: Workset, playerId: string, match: MatchRow, reason: string): void {
  const { level, seconds } = comingCooldown(work, playerId, match);
  const until = work.after(seconds);
  punish(work, { playerId, kind: "cooldown", reason, level, until, queueId: match.queueId, matchId: match.id });
}

/** `clearedBy` is null for a punishment that ran out. */
export function endPunishment(work: Workset, punishment: PunishmentRow, clearedBy: string | null): void {
  work.punishments.update(punishment, { endedAt: clearedBy === null ? punishment.until : work.now, clearedBy });
  work.emit({ type: "punishment.ended", punishment });
}

/** Ends a cooldown that was the server's fault, and keeps it from making the next one longer. */
export function forgive(work: Workset, cooldown: PunishmentRow): void {
  work.punishments.update(cooldown, { forgiven: true });
  if (!cooldown.endedAt) endPunishment(work, cooldown, SYSTEM.name);
}

export function endLapsedPunishments(work: Workset, playerId: string): void {
  for (const punishment of work.punishments.of(playerId)) {
    if (!punishment.endedAt && punishment.until && punishment.until <= work.now) endPunishment(work, punishment, null);
  }
}
