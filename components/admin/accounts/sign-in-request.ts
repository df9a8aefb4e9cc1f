import type { ErrorBody } from "@/client/errors";

/** Sets the cookie, or rejects with a message to show. */
export async function signIn(email: string, password: string): Promise<void> {
  const unanswered = (): never => {
    throw new Error("The server did not answer. Check the connection and try again.");
  };
  const response = await fetch("/api/auth/sign-in", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ email, password }),
  }).catch(unanswered);
  if (response.ok) return;
  const { error } = (await response.json().catch(unanswered)) as { error: ErrorBody };
  throw new Error(error.message);
}

/** Where to go after signing in. Anybody can write a link, so only the dashboard's own pages count. */
export function destinationOf(next: string | null): string {
  return next && /^\/admin(?:[/?]|$)/.test(next) && !/\/\.|%2e|\\|^\/admin\/sign-in/i.test(next.split("?")[0]!)
    ? next
    : "/admin";
}
