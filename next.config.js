import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL(".", import.meta.url));

/**
 * Plain JavaScript, because an installed package reads it at each start, with no compiler at hand.
 * @type {import("next").NextConfig}
 */
export default {
  // Without these, Next takes a lock file in some folder above for the project's own.
  turbopack: { root },
  outputFileTracingRoot: root,
  // `npm run typecheck` does this once, for the server too.
  typescript: { ignoreBuildErrors: true },
  experimental: { turbopackSourceMaps: false, serverSourceMaps: false, cpus: 1 },
  images: { unoptimized: true },
  allowedDevOrigins: ["127.0.0.1"],
  devIndicators: false,
  agentRules: false,
  poweredByHeader: false,
};
