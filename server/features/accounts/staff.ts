import { hashPassword, verifyPassword } from "better-auth/crypto";
import type { Actor, Role } from "@/server/core/actor";
import { invalid, notFound, Refusal } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import { audit } from "@/server/platform/audit";
import type { Database, Transaction } from "@/server/platform/database";
import type { StaffMember as MemberRow } from "@/server/platform/generated/client";

export interface StaffMember {
  id: string;
  name: string;
  email: string;
  role: Role;
  createdAt: string;
  lastSignInAt: string | null;
}

export function memberView({ id, name, email, role, createdAt, lastSignInAt }: MemberRow): StaffMember {
  return {
    id,
    name,
    email,
    role,
    createdAt: createdAt.toISOString(),
    lastSignInAt: lastSignInAt?.toISOString() ?? null,
  };
}

/** Changes to the staff take turns, on all nodes, so that a count of admins or a link's one use cannot be raced. */
export function changeStaff<T>(database: Database, change: (transaction: Transaction) => Promise<T>): Promise<T> {
  return database.prisma.$transaction(async (transaction) => {
    await transaction.$executeRaw`LOCK TABLE staff_members IN SHARE ROW EXCLUSIVE MODE`;
    return change(transaction);
  });
}

/** The people who use the dashboard. */
export class Staff {
  constructor(private readonly deps: Pick<Foundation, "database" | "clock">) {}

  async list(): Promise<StaffMember[]> {
    return (await this.deps.database.prisma.staffMember.findMany({ orderBy: { id: "asc" } })).map(memberView);
  }

  async find(id: string): Promise<StaffMember | null> {
    const row = await this.deps.database.prisma.staffMember.findUnique({ where: { id } });
    return row && memberView(row);
  }

  setRole(actor: Actor, id: string, role: Role, note?: string): Promise<StaffMember> {
    return this.change(id, async (transaction, member, now) => {
      if (member.role === role) return member;
      await stepDown(transaction, member);
      const change = { before: summary(member), after: summary({ ...member, role }), note };
      await audit(transaction, actor, now, { action: "staff.setRole", target: targetOf(member), ...change });
      return transaction.staffMember.update({ where: { id }, data: { role, updatedAt: now } });
    });
  }

  remove(actor: Actor, id: string, note?: string): Promise<StaffMember> {
    return this.change(id, async (transaction, member, now) => {
      await stepDown(transaction, member);
      const change = { before: summary(member), note };
      await audit(transaction, actor, now, { action: "staff.remove", target: targetOf(member), ...change });
      return transaction.staffMember.delete({ where: { id } });
    });
  }

  async changeOwnPassword(actor: Actor, currentPassword: string, password: string): Promise<StaffMember> {
    if (actor.kind !== "staff") throw new Refusal("forbidden", "Only a member of staff has a password to change.");
    const credential = await this.deps.database.prisma.staffCredential.findFirst({ where: { userId: actor.id } });
    if (!credential?.password || !(await verifyPassword({ hash: credential.password, password: currentPassword }))) {
      throw invalid([{ path: ["currentPassword"], message: "is not your password" }]);
    }
    return this.setPassword(actor, actor.id, password);
  }

  /** Also signs the member out everywhere. */
  async setPassword(actor: Actor, id: string, password: string): Promise<StaffMember> {
    const hash = await hashPassword(password);
    return this.change(id, async (transaction, member, now) => {
      await transaction.staffCredential.updateMany({ where: { userId: id }, data: { password: hash, updatedAt: now } });
      await transaction.staffSignIn.deleteMany({ where: { userId: id } });
      await audit(transaction, actor, now, { action: "staff.setPassword", target: targetOf(member) });
      return member;
    });
  }

  private change(
    id: string,
    step: (transaction: Transaction, member: MemberRow, now: Date) => Promise<MemberRow>,
  ): Promise<StaffMember> {
    return changeStaff(this.deps.database, async (transaction) => {
      const member = await transaction.staffMember.findUnique({ where: { id } });
      if (!member) throw notFound("member of staff", id);
      return memberView(await step(transaction, member, this.deps.clock.now()));
    });
  }
}

const targetOf = ({ id }: MemberRow) => ({ kind: "staff", id });

const summary = ({ name, email, role }: MemberRow): object => ({ name, email, role });

/** An admin who leaves needs a successor, and their open invitations end, so that they hold no way back in. */
async function stepDown(transaction: Transaction, member: MemberRow): Promise<void> {
  if (member.role !== "admin") return;
  if ((await transaction.staffMember.count({ where: { role: "admin" } })) === 1) {
    throw new Refusal("conflict", `${member.name} is the last admin. Make somebody else an admin first.`);
  }
  await transaction.staffInvitation.deleteMany({ where: { invitedById: member.id } });
}
