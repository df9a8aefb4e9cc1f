/** The `code` that Node and the database drivers put on their errors. */
export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}

/** An error's message on one line. */
export function errorLine(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return errorLine(error.errors[0]);
  return (error instanceof Error ? error.message : String(error)).trim().replace(/\s*\n\s*/g, " ");
}
