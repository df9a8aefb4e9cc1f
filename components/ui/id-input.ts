import { LIMITS } from "@/client/limits";

/** The attributes of an input that takes an id, so that the browser checks it before the server does. */
export const ID_INPUT = {
  required: true,
  maxLength: LIMITS.idLength,
  pattern: "[A-Za-z0-9_.:@\\|\\-]+",
  title: "Letters, digits and _ . : @ | -",
  autoComplete: "off",
  autoCapitalize: "off",
  spellCheck: false,
} as const;
