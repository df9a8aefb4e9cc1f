import { z } from "zod";
import { LIMITS } from "@/client/limits";

const PASSWORD_MIN_LENGTH = 8;
const EMAIL_LENGTH = 254;

export const emailSchema = z
  .string()
  .trim()
  .toLowerCase()
  .max(EMAIL_LENGTH)
  .check(z.email("must be an email address, like ada@example.com"));

/** A password to check. It need not meet the rules for a new one. */
export const givenPasswordSchema = z
  .string()
  .max(LIMITS.passwordLength, `must be at most ${LIMITS.passwordLength} characters long`);

export const newPasswordSchema = givenPasswordSchema.min(
  PASSWORD_MIN_LENGTH,
  `must be at least ${PASSWORD_MIN_LENGTH} characters long`,
);
