/** Every error code, with the HTTP status that REST answers it with. */
export const ERROR_STATUS = {
  invalid: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  cooldown: 409,
  banned: 409,
  too_large: 413,
  rate_limited: 429,
  internal: 500,
  unavailable: 503,
} as const;

export type ErrorCode = keyof typeof ERROR_STATUS;

export interface ErrorBody {
  code: ErrorCode;
  message: string;
  /** With `invalid`: each wrong field. */
  fields?: { path: string; message: string }[];
  /** With `cooldown` and `banned`. */
  playerId?: string;
  /** With `cooldown` and `banned`; null for a permanent ban. */
  until?: string | null;
  /** With `rate_limited`. */
  retryAfterSeconds?: number;
}
