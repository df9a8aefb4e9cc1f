import type { Actor } from "@/server/core/actor";
import type { Foundation } from "../foundation";
import { refuseFor } from "./punishment-steps";

/** For a request that does not go through the store. Anyone but a player passes. */
export async function requireUnbanned(
  { database, clock }: Pick<Foundation, "database" | "clock">,
  actor: Actor,
): Promise<void> {
  if (actor.kind !== "player") return;
  const inForce = { endedAt: null, OR: [{ until: null }, { until: { gt: clock.now() } }] };
  refuseFor(
    actor,
    await database.prisma.punishment.findFirst({ where: { playerId: actor.id, kind: "ban", ...inForce } }),
  );
}
