import type { BrowserContext, Page } from "@playwright/test";
import type { Role } from "@/server/core/actor";
import { expect, type RunningServer, test as base } from "./server";

export { expect };

const STAFF_PASSWORD = "a password for tests";

export const STAFF_NAMES: Record<Role, string> = {
  admin: "Ada Admin",
  operator: "Otto Operator",
  moderator: "Mona Moderator",
  viewer: "Vic Viewer",
};

const staffEmail = (role: Role) => `${role}@example.com`;

type Cookies = Awaited<ReturnType<BrowserContext["cookies"]>>;

/** Each role signs in once a server, which keeps a long spec under the limit on sign-ins. */
const signIns = new WeakMap<RunningServer, Map<Role, Cookies>>();

async function join(context: BrowserContext, server: RunningServer, role: Role): Promise<Cookies> {
  const account = { email: staffEmail(role), password: STAFF_PASSWORD };
  const accept = (link: string) =>
    context.request.post(`${server.url}/api/trpc/invitations.accept`, {
      data: { ...account, name: STAFF_NAMES[role], token: new URL(link).searchParams.get("token") },
    });

  // The first admin comes by the setup link, unless the test has used it already.
  if (role !== "admin" || !server.setupLink || !(await accept(server.setupLink)).ok()) {
    const { link } = await server.api("POST", "/invitations", { email: account.email, role });
    await expect(await accept(link)).toBeOK();
  }
  await expect(await context.request.post(`${server.url}/api/auth/sign-in`, { data: account })).toBeOK();
  return context.cookies();
}

/** Signs a browser context in as the server's one member of staff with this role, who is created on first use. */
async function signInAs(context: BrowserContext, server: RunningServer, role: Role): Promise<void> {
  const known = signIns.get(server) ?? new Map<Role, Cookies>();
  signIns.set(server, known);
  if (!known.has(role)) known.set(role, await join(context, server, role));
  await context.addCookies(known.get(role)!);
}

/** `await staff("operator", "/admin/queues")` opens that page, signed in, in a browser context of its own. */
export const test = base.extend<{ staff: (role: Role, path?: string) => Promise<Page> }>({
  staff: async ({ browser, server }, use) => {
    const contexts: BrowserContext[] = [];
    const crashes: string[] = [];
    await use(async (role, path = "/admin") => {
      const context = await browser.newContext({ baseURL: server.url });
      contexts.push(context);
      await signInAs(context, server, role);
      const page = await context.newPage();
      page.on("pageerror", (error) => crashes.push(`${page.url()}: ${error.message}`));
      await page.goto(path);
      return page;
    });
    for (const context of contexts) await context.close();
    expect(crashes, "uncaught errors in the pages").toEqual([]);
  },
});
