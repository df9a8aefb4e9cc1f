import type { SignJoinToken } from "@/server/features/players/player-state";
import type { Secrets } from "@/server/platform/secrets";

export function joinTokenSigner(_secrets: Secrets): SignJoinToken {
  return () => "";
}
