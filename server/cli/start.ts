import { Command } from "commander";
import { refuseUnusablePort } from "@/server/platform/ports";
import { loadSettings } from "@/server/platform/settings";

const SETTINGS_HELP = `
Settings, from the environment:
  PORT                 3000; 0 takes any free port
  HOST                 127.0.0.1; 0.0.0.0 serves other machines too
  PUBLIC_URL           the address that browsers use, if it is another
  DATA_DIR             ./data
  DATABASE_URL         an external PostgreSQL; unset, one runs in DATA_DIR
  REDIS_URL            set it on every node to run several
  MATCHWRIGHT_API_KEY  an API key with full rights, 32 characters or more
  GUEST_PLAY           on or off; unset, the dashboard decides
  ALLOWED_ORIGINS      origins of your web games, or *; unset, the dashboard decides
  LOG_LEVEL            info
  TRUST_PROXY          0; the number of proxies in front of the server
  RATE_LIMITS          on; off is for benchmarks`;

export function startCommand(): Command {
  return new Command("start")
    .description("serve the lobby, the dashboard, the API and sockets on one port")
    .option("--demo", "add bots, so that one player gets a match at once", false)
    .option("--dev", "build pages on request and reload them on change (in a checkout)", false)
    .addHelpText("after", SETTINGS_HELP)
    .action(async (options: { demo: boolean; dev: boolean }) => {
      const settings = loadSettings(process.env);
      await refuseUnusablePort(settings.port, settings.host);
      // React and others read this as they load.
      Object.assign(process.env, { NODE_ENV: options.dev ? "development" : "production" });
      const { serve } = await import("./start-serving");
      await serve(settings, options);
      // Next leaves timers and watchers that would keep the process alive.
      process.exit();
    });
}
