import { once } from "node:events";
import { get } from "node:http";
import { expect, test } from "vitest";
import { loadSettings } from "@/server/platform/settings";
import { serverForTests } from "../support/server";

const server = serverForTests();
const app = serverForTests({ env: { ALLOWED_ORIGINS: "capacitor://localhost" } });

test("an idle connection is kept for longer than a balancer's 60 seconds", async () => {
  const [response] = await once(get(`${server.url}/healthz`), "response");
  response.resume();
  expect(Number(/timeout=(\d+)/.exec(response.headers["keep-alive"])?.[1])).toBeGreaterThan(60);
});

test.each([
  ["capacitor://localhost", ["capacitor://localhost"]],
  ["Ionic://LocalHost/ tauri://localhost,", ["ionic://localhost", "tauri://localhost"]],
  ["chrome-extension://abcdef, app://.", ["chrome-extension://abcdef", "app://."]],
  ["HTTPS://Bücher.example:443/,https://xn--bcher-kva.example", ["https://xn--bcher-kva.example"]],
  ["http://[::1]:5173,*", ["http://[::1]:5173", "*"]],
  ["capacitor://localhost/play", null],
  ["https://*.example.com", null],
  ["https://user@example.com", null],
  ["localhost:5173", null],
  ["file://", null],
  ["null", null],
])("the origins %j are read alike from the environment and the dashboard", async (text, expected) => {
  const { body } = await server.api("PUT", "/settings", { allowedOrigins: text.split(/[\s,]+/).filter(Boolean) });
  expect(body.allowedOrigins ?? null).toEqual(expected);
  const fromEnvironment = () => loadSettings({ ALLOWED_ORIGINS: text }).allowedOrigins;
  if (expected) expect(fromEnvironment()).toEqual(expected);
  else expect(fromEnvironment).toThrow(/^ALLOWED_ORIGINS must be/);
});

test("an app's origin from the environment may call REST and open sockets", async () => {
  for (const path of ["/api/v1/guests", "/socket.io/?EIO=4&transport=polling"]) {
    const allowedFor = async (origin: string) =>
      (await fetch(app.url + path, { headers: { origin } })).headers.get("access-control-allow-origin");
    expect(await allowedFor("capacitor://localhost")).toBe("capacitor://localhost");
    expect(await allowedFor("ionic://localhost")).toBeNull();
  }
});
