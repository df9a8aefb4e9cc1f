import { expect, onTestFinished, test } from "vitest";
import { Sender } from "@/server/platform/outbox/sender";
import { hang, standIn } from "../sessions/allocators";
import type { Handler } from "../support/stand-in";

const dripping =
  (start: string, drop: string): Handler =>
  ({ response: { socket } }) => {
    socket!.write(start);
    const timer = setInterval(() => socket!.write(drop), 10);
    socket!.on("close", () => clearInterval(timer));
  };

test.each([
  ["silence", hang],
  ["headers that never end", dripping("HTTP/1.1 200 OK\r\nx-slow: ", "a")],
  ["a body that never ends", dripping("HTTP/1.1 200 OK\r\ncontent-length: 60000\r\n\r\n", " ")],
  ["one interim answer after another", dripping("", "HTTP/1.1 102 Processing\r\n\r\n")],
])("a call ends at its time limit despite %s", async (_, handler) => {
  const { url } = await standIn(handler);
  const sender = new Sender();
  onTestFinished(() => sender.close());
  const reply = await sender.send({ method: "POST", url, body: "{}", timeoutMs: 200 });
  expect(reply.fault).toBe("No complete reply within 0.2 s");
});
