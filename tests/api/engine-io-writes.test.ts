import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { attach } from "engine.io";
import { Manager } from "socket.io-client";
import { expect, it, onTestFinished, vi } from "vitest";
import { gatherWrites } from "@/server/api/transports/engine-io-writes";

it("runs on exactly the Engine.IO that package.json names", () => {
  const manifestIn = (folder: string) => JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  expect(manifestIn(".").dependencies["engine.io"]).toBe(manifestIn("node_modules/engine.io").version);
});

it("writes one tick's packets in one system call, in order, and lets go of them", async () => {
  const http = createServer().listen(0, "127.0.0.1");
  const engine = attach(http, { path: "/socket.io" });
  await once(http, "listening");
  const url = `http://127.0.0.1:${(http.address() as AddressInfo).port}`;
  const client = new Manager(url, { transports: ["websocket"], reconnection: false }).engine;
  onTestFinished(() => void (client.close(), http.close()));
  const [connection] = await once(engine, "connection");
  await new Promise<void>((resolve) => client.once("open", resolve));
  const received: unknown[] = [];
  client.off("data").on("message", (text) => received.push(text));

  gatherWrites(connection);
  const tcp = connection.request.socket;
  const writes = [vi.spyOn(tcp, "_write"), vi.spyOn(tcp, "_writev")];
  for (const text of ["a", "b", "c"]) connection.write(text);
  const buffer = connection.writeBuffer;
  expect(buffer).toHaveLength(3);
  await expect.poll(() => received).toEqual(["a", "b", "c"]);
  expect(writes.flatMap(({ mock }) => mock.calls)).toHaveLength(1);
  expect(buffer).toHaveLength(0);
});
