import type { Log } from "./log";

const STOP_PATIENCE_MS = 30_000;
/** One Ctrl-C arrives twice, from the terminal and from npm. Only a later one means "stop now". */
const ECHO_MS = 1000;
const PARENT_CHECK_MS = 500;

/**
 * Aborts on SIGINT, on SIGTERM, after an uncaught exception, and when the npm that started us is gone. A stop that
 * drags on, or a second signal, ends the process at once; that loses nothing, since what was acknowledged is stored.
 */
export function watchForStop(log: Log): AbortSignal {
  const controller = new AbortController();
  let askedAt: number | undefined;
  const giveUp = (): never => {
    log.warn("Stopped without waiting for work in progress");
    process.exit(1);
  };
  const stop = (): void => {
    if (askedAt !== undefined) return;
    askedAt = performance.now();
    setTimeout(giveUp, STOP_PATIENCE_MS).unref();
    controller.abort();
  };
  const onSignal = (): void => (askedAt !== undefined && performance.now() - askedAt > ECHO_MS ? giveUp() : stop());

  process.on("SIGINT", onSignal).on("SIGTERM", onSignal);
  process.on("unhandledRejection", (error) => log.error({ err: error }, "A background task failed"));
  process.on("uncaughtException", (error) => {
    log.fatal({ err: error }, "Stopping after an unexpected error");
    process.exitCode = 1;
    stop();
  });
  if (isRunByNpm()) whenOrphaned(stop);
  return controller.signal;
}

/** `npm start` or `npx matchwright`, rather than some other script that put us in the background. */
function isRunByNpm(): boolean {
  return /run\.mjs matchwright|^"?matchwright"?( [^&]*)?$/.test(process.env.npm_lifecycle_script ?? "");
}

/** npm cannot pass on a SIGKILL, and the shell that npx puts between us does not pass on a SIGTERM. */
function whenOrphaned(react: () => void): void {
  const parent = process.ppid;
  setInterval(() => process.ppid !== parent && react(), PARENT_CHECK_MS).unref();
}
