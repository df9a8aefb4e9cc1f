import { isDeepStrictEqual } from "node:util";
import type { Actor } from "@/server/core/actor";
import { Refusal } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import { audit } from "@/server/platform/audit";
import { Loop } from "@/server/platform/loop";
import type { Part } from "@/server/platform/platform";

export type ServerSettingValues = {
  guestPlay: boolean;
  /** Other sites whose pages may call the API and open sockets. `*` stands for all. */
  allowedOrigins: string[];
};
type SettingName = keyof ServerSettingValues;

const DEFAULTS: ServerSettingValues = { guestPlay: true, allowedOrigins: [] };
const VARIABLES = { guestPlay: "GUEST_PLAY", allowedOrigins: "ALLOWED_ORIGINS" } as const;
const KEY = "server";
const CHANGED = "accounts:settings-changed";
const RELOAD_EVERY_MS = 60_000;

/** What an admin can change while the server runs. A variable in the environment overrides its setting. */
export class ServerSettings implements Part {
  private readonly overrides: Partial<ServerSettingValues>;
  private values: ServerSettingValues = DEFAULTS;
  private reloading: Loop | undefined;

  constructor(private readonly deps: Pick<Foundation, "settings" | "database" | "cluster" | "clock" | "log">) {
    const { guestPlay, allowedOrigins } = deps.settings;
    this.overrides = withoutUnset({ guestPlay, allowedOrigins });
  }

  async start(): Promise<void> {
    const { cluster, log } = this.deps;
    await this.load();
    const reloading = new Loop({ name: "settings", everyMs: RELOAD_EVERY_MS, log }, () => this.load());
    cluster.subscribe(CHANGED, () => reloading.runNow());
    cluster.onResync(() => reloading.runNow());
    this.reloading = reloading;
  }

  async stop(): Promise<void> {
    await this.reloading?.stop();
  }

  current(): ServerSettingValues {
    return this.values;
  }

  /** The settings that the environment decides. */
  fixed(): SettingName[] {
    return Object.keys(this.overrides) as SettingName[];
  }

  async save(actor: Actor, given: Partial<ServerSettingValues>, note?: string): Promise<void> {
    const { database, cluster, clock } = this.deps;
    const patch = this.changeable(withoutUnset(given));
    await database.prisma.$transaction(async (transaction) => {
      // Writing the row locks it, whether or not it was there.
      const [row] = await transaction.$queryRaw<{ value: Partial<ServerSettingValues> }[]>`
        INSERT INTO settings (key, value) VALUES (${KEY}, '{}')
        ON CONFLICT (key) DO UPDATE SET value = settings.value RETURNING value`;
      const before = { ...DEFAULTS, ...row?.value };
      const after = { ...before, ...patch };
      if (isDeepStrictEqual(before, after)) return;
      await transaction.setting.update({ where: { key: KEY }, data: { value: after } });
      const target = { kind: "settings", id: KEY };
      await audit(transaction, actor, clock.now(), { action: "settings.save", target, before, after, note });
    });
    cluster.publish(CHANGED, null);
    await this.reloading?.runNow();
  }

  /** A fixed setting may be sent back as it is, so that a client can save what it read. */
  private changeable(patch: Partial<ServerSettingValues>): Partial<ServerSettingValues> {
    const rest = { ...patch };
    for (const name of this.fixed()) {
      if (name in patch && !isDeepStrictEqual(patch[name], this.overrides[name])) {
        throw new Refusal("conflict", `${name}: is set by ${VARIABLES[name]} in the environment. Change it there.`);
      }
      delete rest[name];
    }
    return rest;
  }

  private async load(): Promise<void> {
    const row = await this.deps.database.prisma.setting.findUnique({ where: { key: KEY } });
    this.values = { ...DEFAULTS, ...(row?.value as Partial<ServerSettingValues> | undefined), ...this.overrides };
  }
}

function withoutUnset(values: {
  [Name in SettingName]?: ServerSettingValues[Name] | null;
}): Partial<ServerSettingValues> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== null && value !== undefined));
}
