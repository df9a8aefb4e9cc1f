import { randomBytes } from "node:crypto";
import { Webhook } from "standardwebhooks";

/** After a rotation, calls also carry the old secret's signature for this long, so that a receiver can switch. */
const OVERLAP_MS = 24 * 3600_000;

export type SigningSecrets = { current: string; previous?: { secret: string; until: string } };

export function newSecrets(): SigningSecrets {
  return { current: `whsec_${randomBytes(32).toString("base64")}` };
}

export function rotated({ current }: SigningSecrets, now: Date): SigningSecrets {
  return { ...newSecrets(), previous: { secret: current, until: new Date(now.getTime() + OVERLAP_MS).toISOString() } };
}

/** When the old secret stops signing; null if it has. */
export function overlapEndsAt({ previous }: SigningSecrets, now: Date): string | null {
  return previous && new Date(previous.until) > now ? previous.until : null;
}

/** The headers of the Standard Webhooks scheme. */
export function signatureHeaders(
  { id, body }: { id: string; body: string },
  secrets: SigningSecrets,
  now: Date,
): Record<string, string> {
  // The receiver compares this with its own wall clock, whatever clock deadlines run on.
  const sentAt = new Date();
  const old = secrets.previous && overlapEndsAt(secrets, now) ? [secrets.previous.secret] : [];
  return {
    "webhook-id": id,
    "webhook-timestamp": String(Math.floor(sentAt.getTime() / 1000)),
    "webhook-signature": [secrets.current, ...old]
      .map((secret) => new Webhook(secret).sign(id, sentAt, body))
      .join(" "),
  };
}
