import { pino, type DestinationStream, type Logger } from "pino";
import type { Settings } from "./settings";

export type Log = Logger;

const SECRET_FIELDS = [
  ...["password", "token", "joinToken", "secret", "apiKey", "authorization", "cookie"],
  ...["authSecret", "tokenSecret", "sessionSecret", "databaseUrl", "redisUrl", "connectionString"],
];
const REDACTED = "[redacted]";
const URL_PASSWORD = /(:\/\/[^\s:/@"\\]*:)[^\s/"\\]+@/g;

/**
 * JSON lines on standard output. Secrets are removed by field name, and from any text that quotes the API key or a
 * URL with a password. Log an error as `{ err }` or `{ error }`.
 */
export function createLog(
  settings: Pick<Settings, "logLevel"> & Partial<Pick<Settings, "apiKey">>,
  destination?: DestinationStream,
): Log {
  const apiKey = settings.apiKey ? JSON.stringify(settings.apiKey).slice(1, -1) : null;
  const scrub = (line: string): string =>
    (apiKey ? line.replaceAll(apiKey, REDACTED) : line).replace(URL_PASSWORD, `$1${REDACTED}@`);
  return pino(
    {
      level: settings.logLevel,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: describeError, error: describeError },
      redact: { paths: SECRET_FIELDS.flatMap((name) => [name, `*.${name}`, `*.*.${name}`]), censor: REDACTED },
      hooks: { streamWrite: scrub },
    },
    destination,
  );
}

/** Drivers hang whole clients and failed rows on their errors, so only these fields are logged. */
function describeError(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const { type, message, stack, code } = pino.stdSerializers.err(error);
  return { type, message, code, stack };
}
