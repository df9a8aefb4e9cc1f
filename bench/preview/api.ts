import { api as callOnce } from "../load/backend";

/** Light traffic leaves connections idle, and the server may close one just as it is used again. That call is repeated. */
export function api<Answer = unknown>(url: string, route: string, body?: unknown): Promise<Answer> {
  return callOnce<Answer>(url, route, body).catch((error: { cause?: { code?: string } }) => {
    if (!["UND_ERR_SOCKET", "ECONNRESET"].includes(error.cause?.code ?? "")) throw error;
    return callOnce<Answer>(url, route, body);
  });
}
