import type { ZodType } from "zod";
import type { ErrorBody, ErrorCode } from "@/client/errors";

type Details = Omit<ErrorBody, "code" | "message">;

/** A request that the server turns down on purpose. Its message is shown to whoever asked. */
export class Refusal extends Error {
  override readonly name = "Refusal";

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly details: Details = {},
  ) {
    super(message);
  }

  toBody(): ErrorBody {
    return { code: this.code, message: this.message, ...this.details };
  }
}

export interface FieldIssue {
  path: readonly PropertyKey[];
  message: string;
}

/** Writes a path as it would be typed in JavaScript: `rules[0].max`. */
export function formatPath(path: readonly PropertyKey[]): string {
  return path
    .map((key, index) => (typeof key === "number" ? `[${key}]` : `${index > 0 ? "." : ""}${String(key)}`))
    .join("");
}

const FIELDS_NAMED = 20;
const FIELDS_IN_MESSAGE = 3;

/** An `invalid` refusal that names each wrong field, in the message for people and in `fields` for forms. */
export function invalid(issues: readonly FieldIssue[]): Refusal {
  const fields = issues.slice(0, FIELDS_NAMED).map(({ path, message }) => ({ path: formatPath(path), message }));
  const named = fields.slice(0, FIELDS_IN_MESSAGE).map(({ path, message }) => (path ? `${path}: ${message}` : message));
  const more = issues.length - named.length;
  return new Refusal("invalid", named.join("; ") + (more > 0 ? `; and ${more} more` : ""), { fields });
}

export function parseOrRefuse<T>(schema: ZodType<T>, input: unknown): T {
  const parsed = schema.safeParse(input);
  if (!parsed.success) throw invalid(parsed.error.issues);
  return parsed.data;
}

export function notFound(kind: string, id: string): Refusal {
  return new Refusal("not_found", `There is no ${kind} "${id}".`);
}
