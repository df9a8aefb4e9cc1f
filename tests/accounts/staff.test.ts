import { describe, expect, test } from "vitest";
import { serverForTests } from "../support/server";
import { callProcedure, PASSWORD, signIn, staffMember, tokenIn } from "../support/staff";

const accept = (server, link, fields = {}) =>
  callProcedure(server, "invitations.accept", { token: tokenIn(link), name: "Ada", password: PASSWORD, ...fields });

describe("a new server", () => {
  const server = serverForTests();

  test("prints a link at each start, and all its links together create one admin", async () => {
    const first = server.setupLink;
    await server.restart();
    const links = [first, first, server.setupLink, server.setupLink];
    expect(server.setupLink).toMatch(/\/admin\/setup\?token=[\w-]{43}$/);
    expect(JSON.stringify(await server.database.prisma.staffInvitation.findMany())).not.toContain(tokenIn(first));
    expect((await accept(server, first)).error.message).toMatch(/^email: /);

    const tries = await Promise.all(links.map((link, n) => accept(server, link, { email: `Ada${n}@Example.com` })));
    expect(tries.map(({ status }) => status).sort()).toEqual([200, 404, 404, 404]);
    const { email } = tries.find(({ data }) => data).data;
    const { cookie } = await signIn(server, email.toUpperCase());
    const me = await callProcedure(server, "staff.me", undefined, { cookie });
    expect(me.data).toMatchObject({ name: "Ada", email, role: "admin", scopes: expect.arrayContaining(["admin"]) });

    await server.restart();
    expect(server.setupLink).toBeNull();
    expect((await callProcedure(server, "staff.me", undefined, { cookie })).data.email).toBe(email);
  });

  test("keeps its last admin, also when all are demoted and removed at once", async () => {
    await Promise.all([1, 2, 3].map(() => staffMember(server, "admin")));
    const { items } = (await server.api("GET", "/staff")).body;
    const answers = await Promise.all(
      items.map(({ id }, n) =>
        n % 2 ? server.api("DELETE", `/staff/${id}`) : server.api("PUT", `/staff/${id}/role`, { role: "viewer" }),
      ),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 200, 200, 409]);
    expect(await server.database.prisma.staffMember.count({ where: { role: "admin" } })).toBe(1);
  });
});

describe("staff", () => {
  const server = serverForTests();
  const invite = async (email) => (await server.api("POST", "/invitations", { email, role: "viewer" })).body;

  test("cannot sign up, nor tell an unknown email from a wrong password", async () => {
    const { email } = await staffMember(server, "viewer");
    const [wrong, unknown] = [await signIn(server, email, "wrong"), await signIn(server, "nobody@example.com")];
    expect(wrong).toMatchObject({ status: 401, setCookie: "" });
    expect(unknown).toEqual(wrong);
    expect((await fetch(`${server.url}/api/auth/sign-up/email`, { method: "POST" })).status).toBe(404);
  });

  test("an invitation fixes the email and role, and works once", async () => {
    const { link } = await invite("bo@example.com");
    const joined = await accept(server, link, { email: "other@example.com", role: "admin" });
    expect(joined.data).toMatchObject({ email: "bo@example.com", role: "viewer" });
    expect((await accept(server, link)).status).toBe(404);
    expect((await invite("BO@example.com")).error.code).toBe("conflict");
  });

  test("an invitation ends when replaced, withdrawn or old, and when its admin leaves", async () => {
    const [leaver] = await Promise.all([staffMember(server, "admin"), staffMember(server, "admin")]);
    const orphaned = (await leaver.call("invitations.create", { email: "cy@example.com", role: "admin" })).data;
    const [replaced, withdrawn] = [await invite("di@example.com"), await invite("ed@example.com")];
    const old = await invite("di@example.com");
    await server.api("DELETE", `/invitations/${withdrawn.id}`);
    await server.api("DELETE", `/staff/${leaver.id}`);
    for (const { link } of [orphaned, replaced, withdrawn]) expect((await accept(server, link)).status).toBe(404);
    expect((await server.api("GET", "/invitations")).body.items).toMatchObject([{ id: old.id }]);
    await server.advance(7 * 24 * 3600);
    expect((await accept(server, old.link)).status).toBe(404);
  });

  test("a new role and a removal hold from the next request, and are audited", async () => {
    const member = await staffMember(server, "operator");
    const edit = async () => (await member.call("players.save", { id: "someone" })).status;
    expect(await edit()).toBe(200);
    await server.api("PUT", `/staff/${member.id}/role`, { role: "viewer", note: "On leave" });
    expect(await edit()).toBe(403);
    await server.api("DELETE", `/staff/${member.id}`);
    expect(await edit()).toBe(401);
    expect((await signIn(server, member.email)).status).toBe(401);
    const entries = await server.database.prisma.auditEntry.findMany({
      where: { targetId: member.id },
      orderBy: { id: "asc" },
    });
    expect(entries).toMatchObject([
      { action: "staff.join" },
      { action: "staff.setRole", before: { role: "operator" }, after: { role: "viewer" }, note: "On leave" },
      { action: "staff.remove" },
    ]);
  });

  test("signing out ends the sign-in itself, not only the cookie", async () => {
    const { cookie, call } = await staffMember(server, "viewer");
    const response = await fetch(`${server.url}/api/auth/sign-out`, { method: "POST", headers: { cookie } });
    expect(response.headers.get("set-cookie")).toMatch(/session_token=; Max-Age=0/);
    expect(await call("staff.me")).toMatchObject({ status: 200, data: null });
  });

  test("a new password needs the old one, and signs every browser out", async () => {
    const { email, call } = await staffMember(server, "viewer");
    const password = "another long password";
    const refused = await call("staff.changePassword", { currentPassword: "wrong", password });
    expect(refused.error.fields).toMatchObject([{ path: "currentPassword" }]);
    expect((await call("staff.changePassword", { currentPassword: PASSWORD, password })).status).toBe(200);
    expect((await call("staff.me")).data).toBeNull();
    expect([(await signIn(server, email)).status, (await signIn(server, email, password)).status]).toEqual([401, 200]);
  });
});
