import { io } from "socket.io-client";
import { expect, it } from "vitest";
import { LIMITS } from "@/client/limits";
import { serverForTests } from "../support/server";

const server = serverForTests({ env: { RATE_LIMITS: "on" } });

it("refuses a flood of commands from one player, and serves the others", async () => {
  const [flooder, other] = [await server.player(), await server.player()];
  const flood = Array.from({ length: 3 * LIMITS.commandsPerPlayerPer10Seconds }, () => flooder.send("queue:leave"));
  await other.must("queue:join", { queue: "ranked-1v1" });
  const refusals = (await Promise.all(flood)).filter(({ ok }) => !ok);
  expect(refusals.length).toBeGreaterThanOrEqual(LIMITS.commandsPerPlayerPer10Seconds);
  expect(refusals[0].error).toMatchObject({ code: "rate_limited", retryAfterSeconds: expect.any(Number) });
});

it("closes a connection that sends too large a packet, and keeps its ticket", async () => {
  const player = await server.player();
  const { ticketId } = await player.must("queue:join", { queue: "5v5" });
  player.socket.emit("queue:join", { queue: "x".repeat(LIMITS.socketPacketBytes) });
  await expect.poll(() => player.socket.connected).toBe(false);
  expect((await server.connect(player.id)).state.ticket.id).toBe(ticketId);
});

it("refuses deep nesting", async () => {
  const filters = JSON.parse(`${'{"a":'.repeat(1000)}1${"}".repeat(1000)}`);
  const { error } = await (await server.player()).send("queue:join", { queue: "5v5", filters });
  expect(error).toMatchObject({ code: "invalid", message: expect.stringContaining("nested") });
});

it("lets a browser connect only from the server's own origin or an allowed one", async () => {
  const { token } = await server.player();
  const connects = (origin) => {
    const socket = io(server.url, {
      auth: { token },
      transports: ["websocket"],
      extraHeaders: { origin },
      forceNew: true,
    });
    const outcome = new Promise((resolve) =>
      socket.on("state", () => resolve(true)).on("connect_error", () => resolve(false)),
    );
    return outcome.finally(() => socket.disconnect());
  };
  expect([await connects(server.url), await connects("https://game.example")]).toEqual([true, false]);
  await server.api("PUT", "/settings", { allowedOrigins: ["https://game.example"] });
  expect(await connects("https://game.example")).toBe(true);
});
