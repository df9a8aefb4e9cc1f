import type { Foundation, Part } from "@/server/features/foundation";

export type Accounts = Part & { setupLink(): Promise<string | null>; isAllowedOrigin(origin: string): boolean };

export function createAccounts(_deps: Foundation): Accounts {
  return { start() {}, stop() {}, setupLink: async () => null, isAllowedOrigin: () => true };
}
