import { z } from "zod";
import { idSchema, nameSchema, noteSchema } from "@/client/values";
import { ROLE_SCOPES, ROLES } from "@/server/core/actor";
import { pageOf } from "../../paging";
import { time } from "../../resources";
import { allow, allowAnybody, rest, router } from "../../trpc";
import { emailSchema, givenPasswordSchema, newPasswordSchema } from "./values";

const role = z.enum(ROLES);
const aMember = z.object({ id: idSchema, note: noteSchema.optional() });
const aLink = z.object({ token: z.string().max(128) });

const memberResource = z
  .object({ id: z.string(), name: z.string(), email: z.string(), role, createdAt: time, lastSignInAt: time.nullable() })
  .meta({ id: "StaffMember" });

const invitationResource = z.object({
  id: z.string(),
  email: z.string().nullable(),
  role,
  invitedBy: z.string(),
  expiresAt: time,
});

export const staffRouter = router({
  me: allowAnybody().query(async ({ ctx: { actor, services } }) => {
    const member = actor?.kind === "staff" ? await services.accounts.staff.find(actor.id) : null;
    if (!member) return null;
    return {
      id: member.id,
      name: member.name,
      email: member.email,
      role: member.role,
      scopes: ROLE_SCOPES[member.role],
    };
  }),

  needsSetup: allowAnybody().query(({ ctx }) => ctx.services.accounts.invitations.needsSetup()),

  list: allow("admin")
    .meta(rest("GET /staff", "List all staff"))
    .input(z.void())
    .output(pageOf(memberResource))
    .query(async ({ ctx }) => ({ items: await ctx.services.accounts.staff.list(), nextCursor: null })),

  setRole: allow("admin")
    .meta(rest("PUT /staff/{id}/role", "Give a member of staff another role"))
    .input(aMember.extend({ role }))
    .output(memberResource)
    .mutation(({ ctx, input }) => ctx.services.accounts.staff.setRole(ctx.actor, input.id, input.role, input.note)),

  remove: allow("admin")
    .meta(rest("DELETE /staff/{id}", "Remove a member of staff"))
    .input(aMember)
    .output(memberResource)
    .mutation(({ ctx, input }) => ctx.services.accounts.staff.remove(ctx.actor, input.id, input.note)),

  /** Ends all of the caller's sign-ins, this one too. */
  changePassword: allow("view")
    .input(z.object({ currentPassword: givenPasswordSchema, password: newPasswordSchema }))
    .mutation(async ({ ctx: { actor, address, services }, input }) => {
      await services.accounts.throttleSignIn(address, `staff-id:${actor.id}`);
      return services.accounts.staff.changeOwnPassword(actor, input.currentPassword, input.password);
    }),
});

export const invitationsRouter = router({
  list: allow("admin")
    .meta(rest("GET /invitations", "List the open invitations"))
    .input(z.void())
    .output(pageOf(invitationResource))
    .query(async ({ ctx }) => ({ items: await ctx.services.accounts.invitations.list(), nextCursor: null })),

  create: allow("admin")
    .meta(rest("POST /invitations", "Make a one-time link by which somebody joins the staff; no email is sent"))
    .input(z.object({ email: emailSchema, role }))
    .output(invitationResource.extend({ link: z.string() }))
    .mutation(({ ctx, input }) => ctx.services.accounts.invitations.create(ctx.actor, input)),

  revoke: allow("admin")
    .meta(rest("DELETE /invitations/{id}", "Withdraw an invitation"))
    .input(z.object({ id: idSchema }))
    .output(invitationResource)
    .mutation(({ ctx, input }) => ctx.services.accounts.invitations.revoke(ctx.actor, input.id)),

  inspect: allowAnybody()
    .input(aLink)
    .query(({ ctx, input }) => ctx.services.accounts.invitations.inspect(input.token)),

  /** Only the setup link needs `email`; an invitation has its own. */
  accept: allowAnybody()
    .input(aLink.extend({ name: nameSchema, email: emailSchema.optional(), password: newPasswordSchema }))
    .mutation(({ ctx, input }) => ctx.services.accounts.invitations.accept(input)),
});
