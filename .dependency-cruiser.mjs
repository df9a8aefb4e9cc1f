const TESTS = "\\.test\\.tsx?$";

function forbid(name, from, to) {
  return { name, severity: "error", from: { path: from, pathNot: TESTS }, to };
}

const atRunTime = { dependencyTypesNot: ["type-only", "type-import"] };

/** Imports run one way: api, cli -> features -> core, platform. The server may use the client's schemas. */
export default {
  forbidden: [
    forbid("core-stands-alone", "^server/core/", { path: "^server/(?!core/)" }),
    forbid("core-has-no-io", "^server/core/", { dependencyTypes: ["core"] }),
    forbid("core-has-no-drivers", "^server/core/", {
      path: "node_modules/(pg|@prisma|ioredis|pino|socket\\.io[^/]*)/",
    }),
    forbid("platform-knows-no-features", "^server/platform/", { path: "^server/(?!platform/|core/(actor|refusal))" }),
    forbid("features-know-no-entry-points", "^server/features/", { path: "^server/(api/|cli/|main)" }),
    forbid("api-knows-no-commands", "^server/api/", { path: "^server/(cli/|main)" }),
    forbid("only-transports-know-socket-io", "^server/(?!api/transports/)", {
      path: "node_modules/(socket|engine)\\.io/",
    }),
    forbid("only-main-knows-transports", "^server/(?!api/transports/|main)", { path: "^server/api/transports/" }),
    forbid("server-knows-no-pages", "^server/", { path: "^(app|components)/" }),
    forbid("client-stands-alone", "^client/", { path: "^(server|app|components)/" }),
    forbid("client-runs-in-browsers", "^client/", { dependencyTypes: ["core"] }),
    forbid("pages-take-only-types-from-the-server", "^(app|components)/", {
      path: "^server/",
      // The editor's forms come from the lists of rule types and session providers, which are pure.
      pathNot: "^server/core/(rules|sessions)/index\\.ts$",
      ...atRunTime,
    }),
    forbid("shipped-code-needs-no-dev-packages", "^(server|client)/", {
      dependencyTypes: ["npm-dev", "npm-no-pkg"],
      ...atRunTime,
    }),
    {
      name: "no-circle-of-features",
      comment: "No two features import each other, even through a third, and even for a type.",
      severity: "error",
      scope: "folder",
      from: { path: "^server/features/[^/]+$" },
      to: { path: "^server/features/[^/]+$", circular: true },
    },
    forbid("no-cycles", "", { circular: true, viaOnly: atRunTime }),
    forbid("no-cycles-in-core-even-for-types", "^server/core/", { circular: true }),
  ],
  options: {
    doNotFollow: { path: "node_modules|^server/platform/generated/" },
    exclude: { path: "^server/platform/generated/" },
    tsConfig: { fileName: "tsconfig.json" },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ["exports"],
      conditionNames: ["import", "require", "node", "default", "types"],
    },
  },
};
