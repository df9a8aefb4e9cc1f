import js from "@eslint/js";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

const TESTS = ["**/*.{test,spec}.{ts,tsx}", "tests/**", "e2e/**"];

// No rule here needs type information, which keeps a run to seconds. `npm run typecheck` covers types.
export default defineConfig(
  globalIgnores([
    ".next",
    "dist",
    "data",
    "server/platform/generated",
    "test-results",
    "playwright-report",
    "next-env.d.ts",
  ]),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: ["error", "smart"],
      "@typescript-eslint/no-unused-vars": [
        "error",
        { argsIgnorePattern: "^_", varsIgnorePattern: "^_", ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ["**/*.{ts,tsx}"],
    // A tRPC router's type is its contract with the dashboard, and can only be inferred.
    ignores: [...TESTS, "server/api/{trpc,router}.ts", "server/api/routers/**"],
    rules: { "@typescript-eslint/explicit-module-boundary-types": "error" },
  },
  {
    files: ["server/core/**"],
    ignores: TESTS,
    rules: {
      "no-restricted-properties": [
        "error",
        { object: "Date", property: "now", message: "The core takes the time as an argument." },
        { object: "Math", property: "random", message: "The core takes randomness as an argument." },
      ],
    },
  },
  {
    files: ["{app,components}/**"],
    plugins: { "react-hooks": reactHooks },
    rules: { "react-hooks/rules-of-hooks": "error", "react-hooks/exhaustive-deps": "error" },
  },
  {
    files: TESTS,
    // Tests read untyped JSON, and a Playwright fixture that needs no other one is written `({}, use)`.
    rules: { "@typescript-eslint/no-explicit-any": "off", "no-empty-pattern": "off" },
  },
);
