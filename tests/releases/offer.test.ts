import { describe, expect, test } from "vitest";
import * as client from "@/client/index";
import { serverForTests } from "@/tests/support/server";
import { lossesIn, type Offer, readOffer } from "./offer";
import { readStored, storedReleases } from "./stored";

const current = await readOffer();
const server = serverForTests();

test("the OpenAPI document that is compared is the one that is served", async () => {
  expect((await server.api("GET", "/openapi.json")).body).toEqual(current.openapi);
});

describe.each(storedReleases())("nothing that %s offers has gone from", (release) => {
  const released = readStored<Offer>(release, "offer");

  test.each(Object.keys(released) as (keyof Offer)[])("%s", (part) => {
    expect(lossesIn(part, released, current)).toEqual([]);
  });

  test("the commands that a socket answers", async () => {
    const player = await server.player();
    const isKnown = async (name: string) => !/no command/.test((await player.send(name)).error?.message);
    expect(await isKnown("never:offered")).toBe(false);
    for (const name of Object.keys(released.socketCommands)) expect(await isKnown(name), name).toBe(true);
  });

  test("the values that the client exports at run time", () => {
    const values = Object.keys(released.client).filter((name) => !name.startsWith("type "));
    expect(Object.keys(client)).toEqual(expect.arrayContaining(values));
  });
});
