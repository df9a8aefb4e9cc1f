import type { ErrorBody, ErrorCode } from "./errors";

/** What every promise of the client rejects with. It carries the fields of the server's error. */
export class MatchwrightError extends Error implements ErrorBody {
  override readonly name = "MatchwrightError";
  declare readonly code: ErrorCode;
  declare readonly fields?: ErrorBody["fields"];
  declare readonly playerId?: string;
  declare readonly until?: string | null;
  declare readonly retryAfterSeconds?: number;

  constructor({ message, ...details }: ErrorBody) {
    super(message);
    Object.assign(this, details);
  }
}
