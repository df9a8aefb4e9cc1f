import { createHash } from "node:crypto";
import { type Actor, SCOPES } from "@/server/core/actor";
import type { Foundation, Part } from "@/server/features/foundation";

export interface Accounts extends Part {
  keys: { check(credential: string): Promise<Actor | null> };
  serverSettings: { current(): { guestPlay: boolean; allowedOrigins: string[] } };
  setupLink(): Promise<string | null>;
  isAllowedOrigin(origin: string): boolean;
}

const digest = (text: string): string => createHash("sha256").update(text).digest("hex");

export function createAccounts({ settings }: Foundation): Accounts {
  const key: Actor = { kind: "key", id: "environment", name: "MATCHWRIGHT_API_KEY", scopes: SCOPES };
  return {
    keys: { check: async (given) => (settings.apiKey && digest(given) === digest(settings.apiKey) ? key : null) },
    serverSettings: { current: () => ({ guestPlay: true, allowedOrigins: [] }) },
    start() {},
    stop() {},
    setupLink: async () => null,
    isAllowedOrigin: () => false,
  };
}
