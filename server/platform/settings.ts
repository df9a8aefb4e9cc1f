import { resolve } from "node:path";
import { Refusal } from "@/server/core/refusal";
import { parseAllowedOrigin } from "./allowed-origin";

const LOG_LEVELS = ["trace", "debug", "info", "warn", "error", "fatal", "silent"] as const;
const API_KEY_MIN_LENGTH = 32;
const MAX_PORT = 65_535;
const MAX_PROXIES = 10;

export interface Settings {
  /** 0 asks for any free port. */
  port: number;
  host: string;
  /** The origin that browsers use, with no trailing slash, or null when it is the address listened on. */
  publicUrl: string | null;
  /** An absolute path. */
  dataDir: string;
  /** Null for the embedded PostgreSQL. */
  databaseUrl: string | null;
  redisUrl: string | null;
  apiKey: string | null;
  logLevel: (typeof LOG_LEVELS)[number];
  /** How many proxies stand in front of the server. With 0, forwarding headers are ignored. */
  trustProxy: number;
  rateLimits: boolean;
  /** Null leaves it to the dashboard's setting. */
  guestPlay: boolean | null;
  /** Origins whose pages may call the server, or `["*"]`. Null leaves it to the dashboard's setting. */
  allowedOrigins: string[] | null;
}

export type Environment = Record<string, string | undefined>;

/** Reads the settings. An empty variable counts as unset; a bad one is refused in one line. */
export function loadSettings(env: Environment): Settings {
  const read = <T>(name: string, parse: (text: string, name: string) => T): T | null => {
    const text = env[name]?.trim();
    return text ? parse(text, name) : null;
  };
  return {
    port: read("PORT", wholeNumberUpTo(MAX_PORT)) ?? 3000,
    host: read("HOST", hostName) ?? "127.0.0.1",
    publicUrl: read("PUBLIC_URL", origin),
    dataDir: resolve(read("DATA_DIR", String) ?? "data"),
    databaseUrl: read("DATABASE_URL", urlLike("postgres://user:password@host:5432/database", /^postgres(ql)?:\/\//)),
    redisUrl: read("REDIS_URL", urlLike("redis://host:6379", /^rediss?:\/\//)),
    apiKey: read("MATCHWRIGHT_API_KEY", apiKey),
    logLevel: read("LOG_LEVEL", oneOf(LOG_LEVELS)) ?? "info",
    trustProxy: read("TRUST_PROXY", wholeNumberUpTo(MAX_PROXIES)) ?? 0,
    rateLimits: read("RATE_LIMITS", onOrOff) ?? true,
    guestPlay: read("GUEST_PLAY", onOrOff),
    allowedOrigins: read("ALLOWED_ORIGINS", origins),
  };
}

/** `given` is left out for a variable that may hold a password. */
function badSetting(name: string, expected: string, given?: string): Refusal {
  const instead = given === undefined ? "" : `, not ${JSON.stringify(given)}`;
  return new Refusal("invalid", `${name} must be ${expected}${instead}.`);
}

function wholeNumberUpTo(max: number) {
  return (text: string, name: string): number => {
    if (!/^\d+$/.test(text) || Number(text) > max) throw badSetting(name, `a whole number from 0 to ${max}`, text);
    return Number(text);
  };
}

function oneOf<T extends string>(choices: readonly T[]) {
  return (text: string, name: string): T => {
    const choice = choices.find((candidate) => candidate === text.toLowerCase());
    if (!choice) throw badSetting(name, `one of ${choices.join(", ")}`, text);
    return choice;
  };
}

function onOrOff(text: string, name: string): boolean {
  return oneOf(["on", "off"])(text, name) === "on";
}

function urlLike(example: string, scheme: RegExp) {
  return (text: string, name: string): string => {
    if (!scheme.test(text) || !URL.canParse(text)) throw badSetting(name, `a URL like ${example}`);
    return text;
  };
}

function hostName(text: string, name: string): string {
  if (!/^([\w.-]+|[\da-f]*:[\da-f]*:[\da-f:.]*)$/i.test(text)) {
    throw badSetting(name, "an address to listen on, like 127.0.0.1 or 0.0.0.0", text);
  }
  return text;
}

function origin(text: string, name: string): string {
  const url = /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : null;
  if (url && url.href === `${url.origin}/`) return url.origin;
  throw badSetting(name, "an http or https address with no path, like https://play.example.com");
}

function origins(text: string, name: string): string[] {
  const parsed = (text.match(/[^\s,]+/g) ?? [text]).map(parseAllowedOrigin);
  if (!parsed.every((item) => item !== null)) {
    throw badSetting(
      name,
      "* or origins with commas between them, like https://play.example.com,capacitor://localhost",
    );
  }
  return [...new Set(parsed)];
}

function apiKey(text: string, name: string): string {
  if (text.length < API_KEY_MIN_LENGTH || !/^[!-~]+$/.test(text)) {
    throw badSetting(name, `at least ${API_KEY_MIN_LENGTH} ASCII characters long, with no spaces`);
  }
  return text;
}
