import { writeFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { siblingDatabaseUrl } from "@/server/platform/connection";
import { resolveDatabaseUrl } from "@/server/platform/database-url";
import { createLog } from "@/server/platform/log";
import type { EmbeddedPostgres } from "@/server/platform/postgres/embedded";
import { startScratchPostgres } from "@/server/platform/postgres/scratch";
import { HostFolder } from "../support/host-programs";
import { expectToWorkOn } from "../support/hosted";
import { query, scratchDatabase } from "../support/scratch";

let folder: HostFolder;
let postgres: EmbeddedPostgres;

/** The host's own authority has signed a certificate for localhost, so 127.0.0.1 is a name that it lacks. */
beforeAll(async () => {
  folder = new HostFolder();
  folder.certify("authority");
  folder.certify("stranger");
  folder.certify("host", { signer: "authority", host: "DNS:localhost" });
  folder.certify("matchwright", { signer: "authority", host: "DNS:matchwright" });
  const rules = [
    "host postgres all 127.0.0.1/32 scram-sha-256",
    "hostssl template1 all 127.0.0.1/32 cert",
    "hostssl matchwright all 127.0.0.1/32 scram-sha-256",
  ];
  writeFileSync(folder.path("hba"), `${rules.join("\n")}\n`);
  folder.handOver();
  const files = { ssl_cert_file: "host.pem", ssl_key_file: "host.key", ssl_ca_file: "authority.pem", hba_file: "hba" };
  const paths = Object.entries(files).map(([setting, name]) => [setting, folder.path(name)]);
  postgres = await startScratchPostgres({ settings: { ssl: "on", ...Object.fromEntries(paths) } });
});

afterAll(async () => {
  await postgres?.stop();
  await folder?.remove();
});

const withPaths = (text: string) => text.replace(/\w+\.(pem|key)/g, (name) => folder.path(name));

function addressOf(host: string, parameters: string, url = postgres.url): string {
  return Object.assign(new URL(url), { hostname: host, search: withPaths(parameters) }).href;
}

/** "encrypted", "plain", or the refusal's words. */
async function outcomeOf(url: string): Promise<string> {
  try {
    const resolved = await resolveDatabaseUrl(url, createLog({ logLevel: "silent" }));
    const [{ ssl }] = await query(resolved, "SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()");
    return ssl ? "encrypted" : "plain";
  } catch (error) {
    return error.message;
  }
}

const ENCRYPTED = /^encrypted$/;
const UNKNOWN_SIGNER = /Add sslrootcert=FILE/;
const OTHER_NAME = /Use a host name that the certificate has/;

test("everything works with sslmode=require and a host's own certificate", async () => {
  await expectToWorkOn(addressOf("127.0.0.1", "sslmode=require"));
});

test.each([
  ["127.0.0.1", "", /no encryption.*add sslmode=require/],
  ["127.0.0.1", "sslmode=disable&sslrootcert=missing.pem", /no encryption.*add sslmode=require/],
  ["127.0.0.1", "sslmode=allow", ENCRYPTED],
  ["127.0.0.1", "sslmode=prefer", ENCRYPTED],
  ["127.0.0.1", "sslmode=require&channel_binding=require", ENCRYPTED],
  ["127.0.0.1", "sslmode=require&sslnegotiation=direct", ENCRYPTED],
  ["127.0.0.1", "sslmode=no-verify&sslrootcert=stranger.pem", ENCRYPTED],
  ["localhost", "sslmode=verify-full&sslrootcert=authority.pem", ENCRYPTED],
  ["localhost", "sslmode=verify-ca&sslrootcert=authority.pem", ENCRYPTED],
  ["localhost", "sslrootcert=authority.pem", ENCRYPTED],
  ["127.0.0.1", "sslmode=verify-ca&sslrootcert=authority.pem&uselibpqcompat=true", ENCRYPTED],
  [
    "localhost",
    "sslmode=verify-full&sslrootcert=missing.pem",
    /Cannot read .*missing.pem.*sslrootcert of DATABASE_URL/,
  ],
  // Release 0.1.0 refused all of these, and none of them may become weaker.
  ["localhost", "sslmode=verify-full", UNKNOWN_SIGNER],
  ["localhost", "sslmode=verify-ca", UNKNOWN_SIGNER],
  ["localhost", "ssl=true", UNKNOWN_SIGNER],
  ["localhost", "sslmode=verify_full", UNKNOWN_SIGNER],
  ["localhost", "sslmode=require&sslmode=verify-full", UNKNOWN_SIGNER],
  ["localhost", "sslmode=require&sslaccept=strict", UNKNOWN_SIGNER],
  ["localhost", "sslmode=require&sslrootcert=stranger.pem", UNKNOWN_SIGNER],
  ["localhost", "sslmode=prefer&sslrootcert=stranger.pem", UNKNOWN_SIGNER],
  ["localhost", "sslmode=verify-ca&sslrootcert=stranger.pem&uselibpqcompat=true", UNKNOWN_SIGNER],
  ["localhost", "sslrootcert=system", UNKNOWN_SIGNER],
  ["localhost", "sslmode=require&sslrootcert=system&uselibpqcompat=true", UNKNOWN_SIGNER],
  ["127.0.0.1", "sslmode=verify-full&sslrootcert=authority.pem", OTHER_NAME],
  ["127.0.0.1", "sslmode=verify-ca&sslrootcert=authority.pem", OTHER_NAME],
  ["127.0.0.1", "sslmode=require&sslrootcert=authority.pem", OTHER_NAME],
])("%s?%s gives %s", async (host, parameters, expected) => {
  expect(await outcomeOf(addressOf(host, parameters))).toMatch(expected);
});

test.each([
  ["SSL_CERT_FILE=authority.pem", "localhost", "sslrootcert=system", ENCRYPTED],
  ["SSL_CERT_FILE=authority.pem", "127.0.0.1", "sslrootcert=system", OTHER_NAME],
  ["PGSSLMODE=require", "127.0.0.1", "", ENCRYPTED],
  ["PGSSLMODE=verify-full", "localhost", "", UNKNOWN_SIGNER],
  ["PGSSLMODE=disable", "localhost", "sslrootcert=authority.pem", ENCRYPTED],
  ["PGSSLROOTCERT=authority.pem", "localhost", "sslmode=verify-full", ENCRYPTED],
  ["PGSSLROOTCERT=stranger.pem", "localhost", "sslmode=require", UNKNOWN_SIGNER],
])("with %s, %s?%s gives %s", async (variable, host, parameters, expected) => {
  const [name, value] = withPaths(variable).split("=");
  vi.stubEnv(name, value);
  expect(await outcomeOf(addressOf(host, parameters))).toMatch(expected);
});

test("a host that asks for a client's certificate gets it, or the remedy is named", async () => {
  const url = siblingDatabaseUrl(postgres.url, "template1");
  const withCertificate = "sslmode=require&sslcert=matchwright.pem&sslkey=matchwright.key";
  expect(await outcomeOf(addressOf("127.0.0.1", withCertificate, url))).toBe("encrypted");
  expect(await outcomeOf(addressOf("127.0.0.1", "sslmode=require", url))).toMatch(/Add sslcert=FILE/);
});

test.each([
  ["sslmode=allow", /^plain$/],
  ["sslmode=prefer", /^plain$/],
  ["sslmode=prefer&sslrootcert=authority.pem", /Turn TLS on at the host/],
  ["sslmode=require", /Turn TLS on at the host/],
  ["sslrootcert=system", /Turn TLS on at the host/],
])("on a host without TLS, %s gives %s", async (parameters, expected) => {
  expect(await outcomeOf(addressOf("127.0.0.1", parameters, await scratchDatabase({ empty: true })))).toMatch(expected);
});
