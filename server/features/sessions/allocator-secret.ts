import type { Actor } from "@/server/core/actor";
import { audit } from "@/server/platform/audit";
import type { Clock } from "@/server/platform/clock";
import type { Database } from "@/server/platform/database";
import { newSecrets, overlapEndsAt, rotated, type SigningSecrets } from "@/server/platform/outbox/signing";

const KEY = "allocatorSecret";

export interface SecretView {
  secret: string;
  /** Until then, calls also carry the signature of the secret before this one. */
  previousValidUntil: string | null;
}

/** Signs calls to `webhook` allocators. It is read for each call, so a rotation holds on every node at once. */
export class AllocatorSecret {
  constructor(private readonly deps: { database: Database; clock: Clock }) {}

  async createIfMissing(): Promise<void> {
    await this.deps.database.prisma.setting.createMany({
      data: { key: KEY, value: newSecrets() },
      skipDuplicates: true,
    });
  }

  async load(): Promise<SigningSecrets> {
    const { value } = await this.deps.database.prisma.setting.findUniqueOrThrow({ where: { key: KEY } });
    return value as SigningSecrets;
  }

  async show(): Promise<SecretView> {
    return this.view(await this.load());
  }

  rotate(actor: Actor): Promise<SecretView> {
    const now = this.deps.clock.now();
    return this.deps.database.prisma.$transaction(async (transaction) => {
      const [stored] = await transaction.$queryRaw<[{ value: SigningSecrets }]>`
        SELECT value FROM settings WHERE key = ${KEY} FOR UPDATE`;
      const value = rotated(stored.value, now);
      await transaction.setting.update({ where: { key: KEY }, data: { value } });
      await audit(transaction, actor, now, { action: "allocatorSecret.rotate", target: { kind: "setting", id: KEY } });
      return this.view(value);
    });
  }

  private view(secrets: SigningSecrets): SecretView {
    return { secret: secrets.current, previousValidUntil: overlapEndsAt(secrets, this.deps.clock.now()) };
  }
}
