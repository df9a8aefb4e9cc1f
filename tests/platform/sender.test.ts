import { expect, onTestFinished, test } from "vitest";
import { Sender } from "@/server/platform/outbox/sender";
import { hang, standIn } from "../sessions/allocators";
import { eventually } from "../support/eventually";

function post(url: string, timeoutMs = 60_000) {
  const sender = new Sender();
  onTestFinished(() => sender.close());
  return { sender, reply: sender.send({ method: "POST", url, body: "{}", timeoutMs }) };
}

test("the time limit covers a reply that never ends", async () => {
  const { url } = await standIn(({ response }) => response.writeHead(200).write("{"));
  expect((await post(url, 200).reply).fault).toBe("No complete reply within 0.2 s");
});

test("closing ends a call that is under way, which may have had its effect", async () => {
  const receiver = await standIn(hang);
  const { sender, reply } = post(receiver.url);
  await eventually(() => expect(receiver.requests).toHaveLength(1));
  sender.close();
  expect(await reply).toMatchObject({ status: null, reached: true });
});

test("a name and password in the address become basic authentication", async () => {
  const receiver = await standIn();
  expect(await post(receiver.url.replace("//", "//ada:p%40ss@")).reply).toMatchObject({ status: 204, fault: null });
  expect(receiver.requests[0].headers.authorization).toBe(`Basic ${btoa("ada:p@ss")}`);
});
