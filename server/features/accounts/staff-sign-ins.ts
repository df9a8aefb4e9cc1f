import { betterAuth, type BetterAuthOptions } from "better-auth/minimal";
import { prismaAdapter } from "better-auth/adapters/prisma";
import { isAPIError } from "better-auth/api";
import { LIMITS } from "@/client/limits";
import type { Actor, Role } from "@/server/core/actor";
import { Refusal } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import type { SignInThrottle } from "./sign-in-throttle";

type Deps = Pick<Foundation, "database" | "secrets" | "publicUrl" | "clock">;

const SIGN_IN_SECONDS = 14 * 24 * 3600;
const COOKIE_PREFIX = "matchwright";

/** None of better-auth's own routes is served: it is called from here, so it cannot sign anybody up. */
function authOptions({ database, secrets, publicUrl }: Deps) {
  return {
    baseURL: publicUrl,
    secret: secrets.authSecret,
    database: prismaAdapter(database.prisma, { provider: "postgresql" }),
    emailAndPassword: { enabled: true, disableSignUp: true, maxPasswordLength: LIMITS.passwordLength },
    user: { modelName: "staffMember", additionalFields: { role: { type: "string", input: false } } },
    account: { modelName: "staffCredential" },
    // With no cookie cache, every request reads the member's row, so a new role or a removal holds at once.
    session: { modelName: "staffSignIn", expiresIn: SIGN_IN_SECONDS, disableSessionRefresh: true },
    advanced: {
      cookiePrefix: COOKIE_PREFIX,
      ipAddress: { disableIpTracking: true },
      database: { validateSchema: false },
    },
    telemetry: { enabled: false },
    // Its failures reach our own log as errors.
    logger: { disabled: true },
  } satisfies BetterAuthOptions;
}

/** The cookies by which staff are signed in. */
export class StaffSignIns {
  private readonly auth: ReturnType<typeof betterAuth<ReturnType<typeof authOptions>>>;

  constructor(
    private readonly deps: Deps,
    private readonly throttle: SignInThrottle,
  ) {
    this.auth = betterAuth(authOptions(deps));
  }

  /** Resolves to the `Set-Cookie` headers. */
  async signIn(address: string, body: { email: string; password: string }): Promise<string[]> {
    await this.throttle(address, `staff:${body.email}`);
    const { headers, response } = await this.auth.api
      .signInEmail({ body, returnHeaders: true })
      .catch((error: unknown) => {
        const isWrong = isAPIError(error) && error.statusCode < 500;
        throw isWrong ? new Refusal("unauthorized", "The email or the password is wrong.") : causeOf(error);
      });
    const data = { lastSignInAt: this.deps.clock.now() };
    await this.deps.database.prisma.staffMember.updateMany({ where: { id: response.user.id }, data });
    return headers.getSetCookie();
  }

  /** Resolves to the `Set-Cookie` headers. */
  async signOut(cookie: string): Promise<string[]> {
    // better-auth's own deletion hides a failure, which would leave a copied cookie working.
    const found = await this.find(cookie);
    if (found) await this.deps.database.prisma.staffSignIn.deleteMany({ where: { id: found.session.id } });
    const { headers } = await this.auth.api.signOut({ headers: new Headers({ cookie }), returnHeaders: true });
    return headers.getSetCookie();
  }

  async check(cookie: string): Promise<Actor | null> {
    const user = (await this.find(cookie))?.user;
    return user ? { kind: "staff", id: user.id, name: user.name, role: user.role as Role } : null;
  }

  /** better-auth sets these deadlines by the system's time, not by our clock. */
  async dropExpired(): Promise<void> {
    await this.deps.database.pool.query(`DELETE FROM staff_sign_ins WHERE "expiresAt" < now()`);
  }

  private async find(cookie: string) {
    if (!cookie.includes(COOKIE_PREFIX)) return null;
    return this.auth.api.getSession({ headers: new Headers({ cookie }) }).catch((error: unknown) => {
      throw causeOf(error);
    });
  }
}

/** better-auth wraps the database's errors, and an outage must be told from a fault. */
function causeOf(error: unknown): unknown {
  return (isAPIError(error) && (error.cause ?? error.body?.cause)) || error;
}
