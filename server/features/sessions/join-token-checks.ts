import { decodeJwt } from "jose";
import type { Actor } from "@/server/core/actor";
import { invalid, Refusal } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import { type JoinClaims, type JoinKeys, joinKeys, type PublicJwk, readJoinToken } from "./join-tokens";

export const REFUSAL_REASONS = ["invalid", "expired", "match_over", "player_left"] as const;

export type Verdict =
  | {
      valid: true;
      playerId: string;
      matchId: string;
      sessionId: string;
      queue: string;
      team: number;
      expiresAt: string;
    }
  | { valid: false; reason: (typeof REFUSAL_REASONS)[number] };

const expiryOf = ({ exp }: JoinClaims): string => new Date(exp * 1000).toISOString();

/** Who may enter a session: renews and checks join tokens. */
export class JoinTokenChecks {
  private readonly keys: JoinKeys;

  constructor(private readonly deps: Pick<Foundation, "secrets" | "clock" | "database" | "players">) {
    this.keys = joinKeys(deps.secrets);
  }

  publicKeys(): PublicJwk[] {
    return [this.keys.jwk];
  }

  /** For players themselves, or for a backend, which names the player. */
  async renew(actor: Actor, matchId: string, named?: string): Promise<{ joinToken: string; expiresAt: string }> {
    const playerId = named ?? (actor.kind === "player" ? actor.id : null);
    if (playerId === null) throw invalid([{ path: ["playerId"], message: "is required when a backend asks" }]);
    if (actor.kind === "player" && playerId !== actor.id) {
      throw new Refusal("forbidden", "A player can get only their own join token.");
    }
    const { match } = (await this.deps.players.get(playerId, actor)).state;
    if (match?.id !== matchId || !match.session) {
      throw new Refusal("conflict", `The player "${playerId}" is not in the session of the match "${matchId}".`);
    }
    const { joinToken } = match.session;
    return { joinToken, expiresAt: expiryOf(decodeJwt<JoinClaims>(joinToken)) };
  }

  /** Unlike a check with the public key, this knows of a match that has ended and of a player who was removed. */
  async check(token: string): Promise<Verdict> {
    const claims = await readJoinToken(token, this.keys, this.deps.clock.now());
    if (typeof claims === "string") return { valid: false, reason: claims };
    const { sub: playerId, matchId, sessionId, queue, team } = claims;
    const { rows } = await this.deps.database.pool.query<{ seated: boolean }>(
      `SELECT EXISTS (SELECT FROM players WHERE id = $2 AND "matchId" = $1) AS seated
       FROM matches WHERE id = $1 AND "endedAt" IS NULL`,
      [matchId, playerId],
    );
    if (!rows[0]?.seated) return { valid: false, reason: rows[0] ? "player_left" : "match_over" };
    return { valid: true, playerId, matchId, sessionId, queue, team, expiresAt: expiryOf(claims) };
  }
}
