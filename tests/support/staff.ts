import { SYSTEM, type Role } from "@/server/core/actor";
import { newId, type TestServer } from "./server";

export const PASSWORD = "a password for tests";

export const tokenIn = (link: string) => new URL(link).searchParams.get("token")!;

/** Calls a procedure as the dashboard does. Resolves to its `data`, or to the contract's `error`. */
export async function callProcedure(server: { url: string }, path: string, input?: unknown, headers = {}) {
  const response = await fetch(`${server.url}/api/trpc/${path}`, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: JSON.stringify(input),
  });
  const { result, error } = await response.json();
  return { status: response.status, data: result?.data, error: error?.data.error };
}

export async function signIn(server: { url: string }, email: string, password = PASSWORD, headers = {}) {
  const body = JSON.stringify({ email, password });
  const response = await fetch(`${server.url}/api/auth/sign-in`, { method: "POST", headers, body });
  const [setCookie = ""] = response.headers.getSetCookie();
  return { status: response.status, setCookie, cookie: setCookie.split(";")[0]!, body: await response.json() };
}

/** A new member of staff who is signed in. */
export async function staffMember(server: Pick<TestServer, "url" | "services">, role: Role) {
  const { invitations } = server.services.accounts;
  const name = newId(role);
  const { link } = await invitations.create(SYSTEM, { email: `${name}@example.com`, role });
  const member = await invitations.accept({ token: tokenIn(link), name, password: PASSWORD });
  const { cookie } = await signIn(server, member.email);
  const call = (path: string, input?: unknown) => callProcedure(server, path, input, { cookie });
  return { ...member, cookie, call };
}
