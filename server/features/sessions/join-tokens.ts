import { createHash, createPrivateKey, createPublicKey, hkdfSync, type KeyObject, sign } from "node:crypto";
import { errors, jwtVerify } from "jose";
import type { SignJoinToken } from "@/server/features/play/players/player-state";
import type { Secrets } from "@/server/platform/secrets";

const ISSUER = "matchwright";
const AUDIENCE = "matchwright:join";
const JOIN_TOKEN_SECONDS = 300;
/** A signature costs more than the rest of a state, so a player's states share a token for this long. */
const REUSE_SECONDS = 30;
const TOKENS_KEPT = 10_000;
/** What precedes the 32 bytes of an Ed25519 key in PKCS #8 (RFC 8410). */
const PKCS8_PREFIX = Buffer.from("302e020100300506032b657004220420", "hex");

export interface JoinClaims {
  iss: string;
  aud: string;
  /** The player's id. */
  sub: string;
  matchId: string;
  sessionId: string;
  queue: string;
  /** An index into the match's `teams`. */
  team: number;
  iat: number;
  exp: number;
}

export interface PublicJwk {
  kty: "OKP";
  crv: "Ed25519";
  x: string;
  kid: string;
  alg: "EdDSA";
  use: "sig";
}

export interface JoinKeys {
  privateKey: KeyObject;
  publicKey: KeyObject;
  jwk: PublicJwk;
}

/** Derived from the shared secret, so that every node, and a restored backup, has the same pair. */
export function joinKeys({ sessionSecret }: Pick<Secrets, "sessionSecret">): JoinKeys {
  const seed = Buffer.from(hkdfSync("sha256", sessionSecret, "", AUDIENCE, 32));
  const privateKey = createPrivateKey({ key: Buffer.concat([PKCS8_PREFIX, seed]), format: "der", type: "pkcs8" });
  const publicKey = createPublicKey(privateKey);
  // In the order that a thumbprint (RFC 7638) asks for.
  const members = { crv: "Ed25519", kty: "OKP", x: publicKey.export({ format: "jwk" }).x as string } as const;
  const kid = createHash("sha256").update(JSON.stringify(members)).digest("base64url");
  return { privateKey, publicKey, jwk: { ...members, kid, alg: "EdDSA", use: "sig" } };
}

const encode = (part: object): string => Buffer.from(JSON.stringify(part)).toString("base64url");

/** States are built synchronously and `jose` signs only asynchronously, so the JWT is put together here. */
export function joinTokenSigner(secrets: Pick<Secrets, "sessionSecret">): SignJoinToken {
  const { privateKey, jwk } = joinKeys(secrets);
  const header = encode({ alg: jwk.alg, typ: "JWT", kid: jwk.kid });
  const recent = new Map<string, { token: string; matchId: string; iat: number }>();

  return (match, seat, now) => {
    const iat = Math.floor(now.getTime() / 1000);
    const known = recent.get(seat.playerId);
    if (known?.matchId === match.id && Math.abs(iat - known.iat) < REUSE_SECONDS) return known.token;

    const claims: JoinClaims = {
      iss: ISSUER,
      aud: AUDIENCE,
      sub: seat.playerId,
      matchId: match.id,
      sessionId: match.session?.id ?? match.id,
      queue: match.queueId,
      team: seat.team,
      iat,
      exp: iat + JOIN_TOKEN_SECONDS,
    };
    const signed = `${header}.${encode(claims)}`;
    const token = `${signed}.${sign(null, Buffer.from(signed), privateKey).toString("base64url")}`;
    if (recent.size >= TOKENS_KEPT) recent.clear();
    recent.set(seat.playerId, { token, matchId: match.id, iat });
    return token;
  };
}

export async function readJoinToken(
  token: string,
  { publicKey }: JoinKeys,
  now: Date,
): Promise<JoinClaims | "expired" | "invalid"> {
  const expected = { algorithms: ["EdDSA"], issuer: ISSUER, audience: AUDIENCE, currentDate: now };
  try {
    return (await jwtVerify<JoinClaims>(token, publicKey, expected)).payload;
  } catch (error) {
    return error instanceof errors.JWTExpired ? "expired" : "invalid";
  }
}
