import { TRPCError } from "@trpc/server";
import { ZodError } from "zod";
import type { ErrorBody, ErrorCode } from "@/client/errors";
import { invalid, Refusal } from "@/server/core/refusal";
import { isDatabaseAway, writeRefusalOf } from "@/server/platform/database";
import { outageMessage } from "@/server/platform/health";
import type { Log } from "@/server/platform/log";

/** What tRPC itself refuses, before any procedure runs. */
const TRPC_REFUSALS: Partial<Record<TRPCError["code"], ErrorCode>> = {
  PARSE_ERROR: "invalid",
  BAD_REQUEST: "invalid",
  UNSUPPORTED_MEDIA_TYPE: "invalid",
  METHOD_NOT_SUPPORTED: "invalid",
  NOT_FOUND: "not_found",
  PAYLOAD_TOO_LARGE: "too_large",
};

/** The refusal that an error amounts to, or null for a fault of the server's own. */
export function refusalOf(error: unknown): Refusal | null {
  if (error instanceof Refusal) return error;
  if (error instanceof TRPCError) {
    const code = TRPC_REFUSALS[error.code];
    if (code && error.cause instanceof ZodError) return invalid(error.cause.issues);
    return refusalOf(error.cause) ?? (code ? new Refusal(code, error.message) : null);
  }
  const writeRefusal = writeRefusalOf(error);
  if (writeRefusal) return new Refusal("unavailable", outageMessage(writeRefusal));
  if (isDatabaseAway(error)) return new Refusal("unavailable", "The database is out of reach. Try again in a moment.");
  return null;
}

export const INTERNAL: ErrorBody = { code: "internal", message: "The server failed. Its log says why." };

/** What to tell the caller. A fault's details go to the log only. */
export function errorBody(error: unknown, log: Log): ErrorBody {
  const refusal = refusalOf(error);
  if (!refusal) log.error({ err: error }, "A request failed");
  return refusal?.toBody() ?? INTERNAL;
}
