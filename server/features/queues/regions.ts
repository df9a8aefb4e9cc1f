import { LIMITS } from "@/client/limits";
import type { Actor } from "@/server/core/actor";
import { notFound, Refusal } from "@/server/core/refusal";
import { audit } from "@/server/platform/audit";
import type { Transaction } from "@/server/platform/database";
import type { Region } from "@/server/platform/generated/client";
import type { Platform } from "@/server/platform/platform";

type Deps = Pick<Platform, "database" | "clock">;

export function listRegions({ database }: Deps): Promise<Region[]> {
  return database.prisma.region.findMany({ orderBy: { id: "asc" } });
}

/** Creates the region, or changes the fields that are given. */
export function saveRegion(
  deps: Deps,
  actor: Actor,
  { id, name, probeUrl }: Partial<Region> & { id: string },
): Promise<Region> {
  return change(deps, async (transaction) => {
    const before = await transaction.region.findUnique({ where: { id } });
    if (!before && (await transaction.region.count()) >= LIMITS.regions) {
      throw new Refusal("too_large", `A server holds at most ${LIMITS.regions} regions. Delete one first.`);
    }
    const after = await transaction.region.upsert({
      where: { id },
      create: { id, name: name ?? id, probeUrl },
      update: { name, probeUrl },
    });
    if (before?.name === after.name && before.probeUrl === after.probeUrl) return after;
    const action = before ? "region.update" : "region.create";
    await audit(transaction, actor, deps.clock.now(), { action, target: { kind: "region", id }, before, after });
    return after;
  });
}

export function deleteRegion(deps: Deps, actor: Actor, id: string, note?: string): Promise<Region> {
  return change(deps, async (transaction) => {
    const before = await transaction.region.findUnique({ where: { id } });
    if (!before) throw notFound("region", id);
    await audit(transaction, actor, deps.clock.now(), {
      action: "region.delete",
      target: { kind: "region", id },
      before,
      note,
    });
    return transaction.region.delete({ where: { id } });
  });
}

/** Changes take turns, so that two at once cannot pass the limit. Readers do not wait. */
function change(deps: Deps, body: (transaction: Transaction) => Promise<Region>): Promise<Region> {
  return deps.database.prisma.$transaction(async (transaction) => {
    await transaction.$executeRaw`LOCK TABLE regions IN SHARE ROW EXCLUSIVE MODE`;
    return body(transaction);
  });
}
