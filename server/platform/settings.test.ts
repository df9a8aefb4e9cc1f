import { resolve } from "node:path";
import { expect, test } from "vitest";
import { loadSettings } from "./settings";

test("unset and empty variables give the defaults", () => {
  expect(loadSettings({ PORT: "", DATABASE_URL: " " })).toEqual({
    port: 3000,
    host: "127.0.0.1",
    publicUrl: null,
    dataDir: resolve("data"),
    databaseUrl: null,
    redisUrl: null,
    apiKey: null,
    logLevel: "info",
    trustProxy: 0,
    rateLimits: true,
    guestPlay: null,
    allowedOrigins: null,
  });
});

test("given values are read", () => {
  const env = {
    PORT: "0",
    HOST: "::1",
    PUBLIC_URL: "https://play.example.com/",
    TRUST_PROXY: "2",
    RATE_LIMITS: "OFF",
    GUEST_PLAY: "off",
    ALLOWED_ORIGINS: "https://a.example.com/, http://localhost:5173,capacitor://localhost",
  };
  expect(loadSettings(env)).toMatchObject({
    port: 0,
    host: "::1",
    publicUrl: "https://play.example.com",
    trustProxy: 2,
    rateLimits: false,
    guestPlay: false,
    allowedOrigins: ["https://a.example.com", "http://localhost:5173", "capacitor://localhost"],
  });
});

test.each([
  ["PORT", "http"],
  ["PORT", "65536"],
  ["PORT", "-1"],
  ["PORT", "80\n80"],
  ["HOST", "localhost:3000"],
  ["PUBLIC_URL", "play.example.com"],
  ["PUBLIC_URL", "https://example.com/play"],
  ["DATABASE_URL", "mysql://user:hunter2@localhost/game"],
  ["REDIS_URL", "user:hunter2@localhost"],
  ["MATCHWRIGHT_API_KEY", "hunter2"],
  ["LOG_LEVEL", "loud"],
  ["TRUST_PROXY", "true"],
  ["RATE_LIMITS", "0"],
  ["ALLOWED_ORIGINS", "https://a.example.com,b.example.com"],
])("%s=%j is refused in one line that names it and quotes no secret", (name, value) => {
  expect(() => loadSettings({ [name]: value })).toThrow(new RegExp(`^${name} must be (?!.*hunter2).*\\.$`));
});
