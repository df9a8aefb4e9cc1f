import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, connect, createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { freePort } from "@/server/platform/ports";
import { spawnMatchwright } from "../support/command";
import { startTestRedis } from "../support/redis";
import { scratchDatabase, scratchFolder } from "../support/scratch";

async function start(env: Record<string, string>) {
  const own = { PORT: "0", DATA_DIR: scratchFolder(), DATABASE_URL: await scratchDatabase() };
  const node = spawnMatchwright(["start"], { env: { ...own, ...env } });
  onTestFinished(() => node.stop("SIGKILL").then(() => {}));
  return node;
}

async function refusal(env: Record<string, string>) {
  const { code, stdout, stderr } = await (await start(env)).ended;
  expect([code, (stdout + stderr).trim().split("\n").length]).toEqual([1, 1]);
  return stderr;
}

/** Passes connections on, and keeps the first bytes of each, in which TLS names the host in the clear. */
async function recordGreetings(port: number) {
  const greetings: string[] = [];
  const relay = createServer((near) => {
    near.once("data", (data) => greetings.push(data.toString("latin1")));
    const far = connect(port, "127.0.0.1");
    for (const socket of [near, far]) socket.on("error", () => {});
    near.pipe(far).pipe(near);
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void relay.close());
  return { greetings, port: (relay.address() as AddressInfo).port };
}

test("rediss:// sends the host's name, and an unknown authority is one line with the remedy", async () => {
  const folder = scratchFolder();
  const [key, certificate] = [join(folder, "key.pem"), join(folder, "certificate.pem")];
  const request = "req -x509 -nodes -days 1 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -subj /CN=test";
  const files = ["-keyout", key, "-out", certificate];
  execFileSync("openssl", [...request.split(" "), "-addext", "subjectAltName=DNS:localhost", ...files], {
    stdio: "ignore",
  });
  const tlsPort = await freePort();
  const flags = {
    "--tls-port": String(tlsPort),
    "--tls-cert-file": certificate,
    "--tls-key-file": key,
    "--tls-auth-clients": "no",
  };
  onTestFinished((await startTestRedis(Object.entries(flags).flat())).stop);
  const { greetings, port } = await recordGreetings(tlsPort);
  const REDIS_URL = `rediss://localhost:${port}`;

  await (await start({ REDIS_URL, NODE_EXTRA_CA_CERTS: certificate })).waitFor(/Matchwright is running/);
  expect(greetings).toEqual([expect.stringContaining("localhost"), expect.stringContaining("localhost")]);
  expect(await refusal({ REDIS_URL })).toContain("NODE_EXTRA_CA_CERTS");
});

test("a user without the rights to the channel, or a wrong password, is one line with the remedy", async () => {
  const users = {
    deaf: "~* resetchannels +@all",
    mute: "~* &* +@all -publish",
    least: "~matchwright:* &matchwright:* +subscribe +publish +ping +info +eval +evalsha +set +incrby +pttl +expire",
  };
  const redis = await startTestRedis(
    Object.entries(users).flatMap(([name, rights]) => ["--user", name, "on", ">secret", ...rights.split(" ")]),
  );
  onTestFinished(redis.stop);
  const as = (user: string) => ({ REDIS_URL: redis.url.replace("//", `//${user}@`) });

  for (const user of ["deaf:secret", "mute:secret"]) expect(await refusal(as(user))).toContain("&matchwright:*");
  expect(await refusal(as("deaf:wrong"))).toContain("Check the user and password");
  await (await start(as("least:secret"))).waitFor(/Matchwright is running/);
});
