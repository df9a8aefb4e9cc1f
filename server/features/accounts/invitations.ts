import { hashPassword } from "better-auth/crypto";
import { v7 as uuid } from "uuid";
import { LIMITS } from "@/client/limits";
import { type Actor, type Role, SYSTEM } from "@/server/core/actor";
import { invalid, notFound, Refusal } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import { audit } from "@/server/platform/audit";
import type { Transaction } from "@/server/platform/database";
import type { StaffInvitation as InvitationRow } from "@/server/platform/generated/client";
import { newSecret } from "@/server/platform/secrets";
import { hashToken } from "./secret-tokens";
import { changeStaff, memberView, type StaffMember } from "./staff";

export interface Invitation {
  id: string;
  /** Null for the setup link, whose holder gives their own. */
  email: string | null;
  role: Role;
  invitedBy: string;
  expiresAt: string;
}

export interface Acceptance {
  token: string;
  name: string;
  email?: string;
  password: string;
}

const VALID_MS = 7 * 24 * 3600_000;

/** One-time links are the only way to become staff. */
export class Invitations {
  constructor(private readonly deps: Pick<Foundation, "database" | "clock" | "publicUrl">) {}

  /** A new link each time, since only hashes are kept. Earlier ones stay good, because each node prints its own. */
  setupLink(): Promise<string | null> {
    return changeStaff(this.deps.database, async (transaction) => {
      if (await hasAdmin(transaction)) return null;
      const { token } = await this.insert(transaction, SYSTEM, { email: null, role: "admin" });
      return `${this.deps.publicUrl}/admin/setup?token=${token}`;
    });
  }

  async needsSetup(): Promise<boolean> {
    return !(await hasAdmin(this.deps.database.prisma));
  }

  async list(): Promise<Invitation[]> {
    const where = { email: { not: null }, expiresAt: { gt: this.deps.clock.now() } };
    const rows = await this.deps.database.prisma.staffInvitation.findMany({ where, orderBy: { id: "desc" } });
    return rows.map(invitationView);
  }

  /** Inviting an address again replaces its link. */
  create(actor: Actor, { email, role }: { email: string; role: Role }): Promise<Invitation & { link: string }> {
    return changeStaff(this.deps.database, async (transaction) => {
      await refuseTakenEmail(transaction, email);
      await transaction.staffInvitation.deleteMany({ where: { email } });
      const invited = await transaction.staffInvitation.count({ where: { email: { not: null } } });
      if (invited + (await transaction.staffMember.count()) >= LIMITS.staff) {
        throw new Refusal("too_large", `There can be at most ${LIMITS.staff} members of staff and invitations.`);
      }
      const { row, token } = await this.insert(transaction, actor, { email, role });
      const change = {
        action: "invitation.create",
        target: { kind: "invitation", id: row.id },
        after: { email, role },
      };
      await audit(transaction, actor, this.deps.clock.now(), change);
      return { ...invitationView(row), link: `${this.deps.publicUrl}/admin/invite?token=${token}` };
    });
  }

  revoke(actor: Actor, id: string): Promise<Invitation> {
    return changeStaff(this.deps.database, async (transaction) => {
      const row = await transaction.staffInvitation.findUnique({ where: { id } });
      if (!row) throw notFound("invitation", id);
      await transaction.staffInvitation.deleteMany({ where: { id } });
      const before = { email: row.email, role: row.role };
      const change = { action: "invitation.revoke", target: { kind: "invitation", id }, before };
      await audit(transaction, actor, this.deps.clock.now(), change);
      return invitationView(row);
    });
  }

  async inspect(token: string): Promise<Invitation> {
    return invitationView(await this.open(this.deps.database.prisma, token));
  }

  async accept({ token, name, password, ...given }: Acceptance): Promise<StaffMember> {
    // Hashing is slow on purpose, so it is not done for a stranger, nor under the lock.
    await this.inspect(token);
    const hash = await hashPassword(password);
    return changeStaff(this.deps.database, async (transaction) => {
      const invitation = await this.open(transaction, token);
      const { role, invitedByName } = invitation;
      const email = invitation.email ?? given.email;
      if (!email) throw invalid([{ path: ["email"], message: "is needed to set up the first admin" }]);
      await refuseTakenEmail(transaction, email);
      const spent = [{ email }, ...(role === "admin" ? [{ email: null }] : [])];
      await transaction.staffInvitation.deleteMany({ where: { OR: spent } });

      const [id, now] = [uuid(), this.deps.clock.now()];
      const times = { createdAt: now, updatedAt: now };
      const credential = { id: uuid(), accountId: id, providerId: "credential", password: hash, ...times };
      const data = { id, name, email, role, ...times, credentials: { create: credential } };
      const member = await transaction.staffMember.create({ data });
      const after = { name, email, role, invitedBy: invitedByName };
      const change = { action: "staff.join", target: { kind: "staff", id }, after };
      await audit(transaction, { kind: "staff", id, name, role }, now, change);
      return memberView(member);
    });
  }

  async dropExpired(): Promise<void> {
    const { database, clock } = this.deps;
    await database.prisma.staffInvitation.deleteMany({ where: { expiresAt: { lte: clock.now() } } });
  }

  private async insert(transaction: Transaction, inviter: Actor, fields: Pick<InvitationRow, "email" | "role">) {
    const token = newSecret();
    const data = {
      ...fields,
      id: uuid(),
      tokenHash: hashToken(token),
      invitedById: inviter.id,
      invitedByName: inviter.name,
      expiresAt: new Date(this.deps.clock.now().getTime() + VALID_MS),
    };
    return { token, row: await transaction.staffInvitation.create({ data }) };
  }

  private async open(reader: Transaction, token: string): Promise<InvitationRow> {
    const row = await reader.staffInvitation.findUnique({ where: { tokenHash: hashToken(token) } });
    if (row && row.expiresAt > this.deps.clock.now()) return row;
    throw new Refusal("not_found", "This link has been used, withdrawn or has expired.");
  }
}

async function hasAdmin(reader: Transaction): Promise<boolean> {
  return (await reader.staffMember.count({ where: { role: "admin" } })) > 0;
}

async function refuseTakenEmail(transaction: Transaction, email: string): Promise<void> {
  if ((await transaction.staffMember.count({ where: { email } })) === 0) return;
  const message = "belongs to a member of staff already";
  throw new Refusal("conflict", `email: ${message}.`, { fields: [{ path: "email", message }] });
}

function invitationView({ id, email, role, invitedByName, expiresAt }: InvitationRow): Invitation {
  return { id, email, role, invitedBy: invitedByName, expiresAt: expiresAt.toISOString() };
}
