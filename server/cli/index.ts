import { Command } from "commander";
import { Refusal } from "@/server/core/refusal";
import { errorCode, errorLine } from "@/server/platform/errors";
import { packageVersion } from "@/server/platform/package-root";

/** Loaded on demand, so that one command does not wait for the libraries of the others. */
const COMMANDS = new Map<string, () => Promise<Command>>([
  ["start", async () => (await import("./start")).startCommand()],
  ["match", async () => (await import("./match")).matchCommand()],
  ["simulate", async () => (await import("./simulate")).simulateCommand()],
  ["reset-password", async () => (await import("./reset-password")).resetPasswordCommand()],
  ["bots", async () => (await import("./bots")).botsCommand()],
  ["backup", async () => (await import("./backup")).backupCommand()],
  ["restore", async () => (await import("./restore")).restoreCommand()],
]);

async function run(args: string[]): Promise<void> {
  const program = new Command("matchwright")
    .description("A self-hosted matchmaking server for games.")
    .version(packageVersion(), "-V, --version", "print the version");
  const named = COMMANDS.get(args[0] ?? "");
  for (const load of named ? [named] : COMMANDS.values()) program.addCommand(await load());
  await program.parseAsync(args, { from: "user" });
}

/** A refusal or an error of the system, such as a full disk, is one line. Anything else is a bug and shows its stack. */
function describeFailure(error: unknown): string {
  const isBug = error instanceof Error && !(error instanceof Refusal) && !("syscall" in error || "severity" in error);
  return (isBug && error.stack) || errorLine(error);
}

// A reader that has seen enough, as with `| head`, is no failure.
process.stdout.on("error", (error) => {
  if (errorCode(error) !== "EPIPE") throw error;
});

try {
  await run(process.argv.slice(2));
} catch (error) {
  // Whatever was half started may keep the process alive, so it is ended once the line is out.
  process.stderr.write(`error: ${describeFailure(error)}\n`, () => process.exit(1));
}
