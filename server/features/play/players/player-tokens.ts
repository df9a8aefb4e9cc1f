import { subtle, type webcrypto } from "node:crypto";
import { errors, jwtVerify, SignJWT } from "jose";
import { Refusal } from "@/server/core/refusal";
import type { Clock } from "@/server/platform/clock";

export interface PlayerToken {
  playerId: string;
  issuedAt: Date;
  expiresAt: Date;
  /** A backend decides how long such a token lasts, so it must never be traded for a longer one. */
  fromBackend: boolean;
}

interface Minted {
  token: string;
  expiresAt: string;
}

const AUDIENCE = "matchwright:player";

/** Signed tokens that prove who a player is. Whether one was revoked is in the player's row, as `tokensValidFrom`. */
export class PlayerTokens {
  /** Given bare bytes, `jose` would import them for each token. */
  private readonly key: Promise<webcrypto.CryptoKey>;

  constructor(
    secret: string,
    private readonly clock: Clock,
  ) {
    this.key = subtle.importKey("raw", Buffer.from(secret), { name: "HMAC", hash: "SHA-256" }, false, [
      "sign",
      "verify",
    ]);
  }

  /** For a game's backend. `validFrom` is the player's own, which a node whose clock is ahead of this one's may have set. */
  mint(playerId: string, ttlMinutes: number, validFrom?: Date | null): Promise<Minted> {
    return this.sign(playerId, ttlMinutes, { validFrom, by: "backend" });
  }

  /** For a player who signed in here. */
  mintRenewable(playerId: string, ttlMinutes: number): Promise<Minted> {
    return this.sign(playerId, ttlMinutes, {});
  }

  private async sign(
    playerId: string,
    ttlMinutes: number,
    { validFrom, by }: { validFrom?: Date | null; by?: "backend" },
  ): Promise<Minted> {
    const nowMs = this.clock.now().getTime();
    const expiresAt = new Date(nowMs + ttlMinutes * 60_000);
    // Fractions of a second, so that a revocation cuts between two tokens minted in the same one.
    const claims = {
      sub: playerId,
      aud: AUDIENCE,
      by,
      iat: Math.max(nowMs, validFrom?.getTime() ?? 0) / 1000,
      exp: expiresAt.getTime() / 1000,
    };
    const token = await new SignJWT(claims).setProtectedHeader({ alg: "HS256" }).sign(await this.key);
    return { token, expiresAt: expiresAt.toISOString() };
  }

  async verify(token: string): Promise<PlayerToken> {
    const now = this.clock.now();
    const { sub, iat, exp, by } = await jwtVerify(token, await this.key, {
      algorithms: ["HS256"],
      audience: AUDIENCE,
      currentDate: now,
    }).then(
      ({ payload }) => payload as { sub: string; iat: number; exp: number; by?: string },
      (error: unknown) => {
        throw error instanceof errors.JWTExpired
          ? tokenExpired()
          : new Refusal("unauthorized", "The token is not valid.");
      },
    );
    const expiresAt = new Date(Math.round(exp * 1000));
    if (expiresAt <= now) throw tokenExpired();
    return { playerId: sub, issuedAt: new Date(Math.round(iat * 1000)), expiresAt, fromBackend: by === "backend" };
  }
}

export const tokenExpired = (): Refusal => new Refusal("unauthorized", "The token has expired. Get a new one.");

export const tokenRevoked = (): Refusal => new Refusal("unauthorized", "The token has been revoked.");

/** A token is void once its player is erased, and if it was minted before a revocation. */
export function refuseIfRevoked(issuedAt: Date, player: { tokensValidFrom: Date | null } | undefined): asserts player {
  if (!player || (player.tokensValidFrom && issuedAt < player.tokensValidFrom)) throw tokenRevoked();
}
