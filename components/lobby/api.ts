import { type ErrorBody, MatchwrightError } from "@/client";

const UNREACHABLE: ErrorBody = { code: "unavailable", message: "The server did not answer. Check your connection." };
const TIMEOUT_MS = 20_000;

/** Calls a REST route as a game would: with a player's token or with nothing, and never with a staff member's cookie. */
export async function callApi<Answer>(token: string | null, route: string, body?: object): Promise<Answer> {
  const [method, path] = route.split(" ");
  const response = await fetch(`/api/v1${path}`, {
    method,
    credentials: "omit",
    headers: {
      ...(token && { authorization: `Bearer ${token}` }),
      ...(body && { "content-type": "application/json" }),
    },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch(() => null);
  const answer = (await response?.json().catch(() => null)) as { error?: ErrorBody } | null | undefined;
  if (response?.ok && answer) return answer as Answer;
  throw new MatchwrightError(answer?.error?.code ? answer.error : UNREACHABLE);
}
