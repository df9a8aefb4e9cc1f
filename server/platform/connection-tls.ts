// pg reads sslmode otherwise than libpq, whose reading the addresses that hosts hand out are written for. This file
// rewrites an address's TLS parameters into ones that make pg do what was meant.
import { accessSync, constants, existsSync } from "node:fs";
import { Refusal } from "@/server/core/refusal";
import { errorCode } from "./errors";

const FILE_PARAMETERS = ["sslrootcert", "sslcert", "sslkey"];
/** Where Debian, Red Hat, SUSE, and Alpine, macOS and the BSDs keep the authorities that they trust. */
const SYSTEM_AUTHORITIES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/ssl/cert.pem",
];

/** The address's TLS parameters, with libpq's variables (PGSSLMODE and so on) for those that it lacks. */
function withVariables(url: string): URL {
  const address = new URL(url);
  const parameters = address.searchParams;
  const fill = (name: string): void => {
    const value = process.env[`PG${name.toUpperCase()}`];
    if (value && !parameters.get(name)) parameters.set(name, value);
  };
  if (!["ssl", ...FILE_PARAMETERS].some((name) => parameters.get(name))) fill("sslmode");
  if (parameters.get("sslmode")) FILE_PARAMETERS.forEach(fill);
  return address;
}

/** libpq takes the last of a repeated parameter, and so does pg. */
const last = (parameters: URLSearchParams, name: string): string => parameters.getAll(name).at(-1) ?? "";

/** `sslaccept` is Prisma's way to ask for a checked certificate. */
const asksForCheck = (parameters: URLSearchParams): boolean =>
  last(parameters, "sslrootcert") !== "" || last(parameters, "sslaccept") === "strict";

/** Whether the address accepts a server that has no TLS. */
export function isTlsOptional(url: string): boolean {
  const parameters = withVariables(url).searchParams;
  return ["allow", "prefer"].includes(last(parameters, "sslmode")) && !asksForCheck(parameters);
}

/**
 * The address to give to pg. It departs from libpq in one way: where a certificate is checked at all, its host name is
 * checked too, as release 0.1.0 did. pg's own `uselibpqcompat=true` turns that off.
 */
export function withTlsForPg(url: string): string {
  const address = withVariables(url);
  const parameters = address.searchParams;
  const mode = last(parameters, "sslmode");
  if (mode === "disable") {
    for (const name of FILE_PARAMETERS) parameters.delete(name);
    return address.href;
  }

  if (last(parameters, "sslrootcert") === "system") {
    const file = systemAuthorities();
    if (file) parameters.set("sslrootcert", file);
    else parameters.delete("sslrootcert");
    parameters.set("sslmode", "verify-full");
  } else if (last(parameters, "uselibpqcompat") !== "true") {
    const onlyEncrypts = ["allow", "prefer", "require"].includes(mode) && !asksForCheck(parameters);
    if (mode && mode !== "no-verify") parameters.set("sslmode", onlyEncrypts ? "no-verify" : "verify-full");
  }
  for (const name of FILE_PARAMETERS) refuseUnreadable(name, last(parameters, name));
  return address.href;
}

/** Undefined leaves it to Node, whose own list is the only one that NODE_EXTRA_CA_CERTS adds to. */
function systemAuthorities(): string | undefined {
  const { SSL_CERT_FILE, NODE_EXTRA_CA_CERTS } = process.env;
  return SSL_CERT_FILE || (NODE_EXTRA_CA_CERTS ? undefined : SYSTEM_AUTHORITIES.find((file) => existsSync(file)));
}

function refuseUnreadable(name: string, file: string): void {
  try {
    if (file) accessSync(file, constants.R_OK);
  } catch (error) {
    throw new Refusal("invalid", `Cannot read ${file} (${errorCode(error)}), which is the ${name} of DATABASE_URL.`);
  }
}
