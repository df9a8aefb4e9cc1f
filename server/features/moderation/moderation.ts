import type { Actor } from "@/server/core/actor";
import { withdrawPlayer } from "@/server/features/play/matches/removal-steps";
import {
  activePunishment,
  endPunishment,
  latestCooldown,
  punish,
} from "@/server/features/play/punishments/punishment-steps";
import type { PunishmentRow } from "@/server/features/play/store/rows";
import type { Store } from "@/server/features/play/store/store";

type Sanction = "ban" | "mute";

const summary = ({ reason, until, level }: PunishmentRow): object => ({ reason, until, level });

/** What moderators do to players. Each takes effect at once and is audited. */
export class Moderation {
  constructor(private readonly store: Store) {}

  /** Resolves to whether the player had a cooldown. With `resetEscalation`, their next one counts as a first. */
  clearCooldown(
    actor: Actor,
    { playerId, resetEscalation, note }: { playerId: string; resetEscalation?: boolean; note?: string },
  ): Promise<boolean> {
    return this.store.run({ players: [playerId] }, (work) => {
      work.player(playerId);
      const active = activePunishment(work, playerId, "cooldown");
      const latest = latestCooldown(work, playerId);
      const forgiving = resetEscalation === true && latest?.forgiven === false;
      if (!latest || (!active && !forgiving)) return false;
      if (forgiving) work.punishments.update(latest, { forgiven: true });
      if (active) endPunishment(work, active, actor.name);
      const target = { kind: "player", id: playerId };
      const after = { resetEscalation: forgiving };
      work.audit(actor, { action: "cooldown.clear", target, before: summary(latest), after, note });
      return active !== undefined;
    });
  }

  /** Replaces any ban or mute that the player has. Without `durationMinutes` it is permanent. */
  impose(
    actor: Actor,
    input: { playerId: string; kind: Sanction; reason: string; durationMinutes?: number },
  ): Promise<PunishmentRow> {
    const { playerId, kind, reason, durationMinutes } = input;
    return this.store.run({ players: [playerId] }, (work) => {
      const player = work.player(playerId);
      const replaced = activePunishment(work, playerId, kind);
      if (replaced) endPunishment(work, replaced, actor.name);
      const until = durationMinutes === undefined ? null : work.after(durationMinutes * 60);
      const punishment = punish(work, { playerId, kind, reason, until, issuedBy: actor.name });
      if (kind === "ban") withdrawPlayer(work, player);
      work.audit(actor, {
        action: `${kind}.impose`,
        target: { kind: "player", id: playerId },
        before: replaced && summary(replaced),
        after: summary(punishment),
        note: reason,
      });
      return punishment;
    });
  }

  /** Resolves to whether there was anything to lift. */
  lift(actor: Actor, { playerId, kind, note }: { playerId: string; kind: Sanction; note?: string }): Promise<boolean> {
    return this.store.run({ players: [playerId] }, (work) => {
      work.player(playerId);
      const punishment = activePunishment(work, playerId, kind);
      if (!punishment) return false;
      endPunishment(work, punishment, actor.name);
      const target = { kind: "player", id: playerId };
      work.audit(actor, { action: `${kind}.lift`, target, before: summary(punishment), note });
      return true;
    });
  }
}
