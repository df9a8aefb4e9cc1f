import type { ErrorBody } from "@/client/errors";

/** The server's own error inside a failed call; undefined when the server was not reached. */
export function errorBodyOf(error: unknown): ErrorBody | undefined {
  return (error as { data?: { error?: ErrorBody } } | null | undefined)?.data?.error;
}

export function errorMessage(error: unknown): string {
  const body = errorBodyOf(error);
  if (body) return body.message;
  if (!(error instanceof Error)) return typeof error === "string" ? error : "Something went wrong.";
  return error.name === "TRPCClientError"
    ? "The server did not answer. Check the connection and try again."
    : error.message;
}

/** What the server said about one field of the input, or about anything inside it. */
export function fieldError(error: unknown, path: string): string | undefined {
  const isInside = (other: string): boolean => other.startsWith(`${path}.`) || other.startsWith(`${path}[`);
  return errorBodyOf(error)?.fields?.find((field) => field.path === path || isInside(field.path))?.message;
}
