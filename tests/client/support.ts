import { expect, onTestFinished } from "vitest";
import { type ClientOptions, connect, type ConnectionState, type MatchwrightClient } from "@/client";
import { SYSTEM } from "@/server/core/actor";
import { Cable } from "@/tests/support/cable";
import { eventually } from "@/tests/support/eventually";
import { newId, type TestServer } from "@/tests/support/server";

/** A new player on the client, behind a cable of their own. */
export async function newClient(server: TestServer, options: Partial<ClientOptions> = {}, id = newId("player")) {
  await server.services.players.save(SYSTEM, id, {});
  const cable = await new Cable(server.url).start();
  onTestFinished(() => cable.stop());
  const token = options.getToken ? undefined : (await server.services.tokens.mint(id, 525_600)).token;
  const client = await connect({ url: cable.url, token, ...options });
  onTestFinished(() => client.close());
  return { id, client, cable };
}

export function reaches(client: MatchwrightClient, status: ConnectionState["status"]) {
  return eventually(() => expect(client.connection.status).toBe(status));
}
