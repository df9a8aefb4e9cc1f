import type { Page } from "@playwright/test";
import { io } from "socket.io-client";
import { expectAccessible } from "./support/axe";
import type { RunningServer } from "./support/server";
import { expect, test } from "./support/staff";

const SCRIPT = "<script>document.title = 'owned'</script>";

async function connectPlayer(server: RunningServer, id: string, name: string) {
  await server.api("PUT", `/players/${id}`, { name });
  const { token } = await server.api("POST", `/players/${id}/tokens`, {});
  const socket = io(server.url, { auth: { token }, transports: ["websocket"], forceNew: true, reconnection: false });
  const lost: string[] = [];
  socket.on("access:lost", ({ subscription }) => lost.push(subscription));
  return { socket, lost };
}

async function submit(page: Page, name: string) {
  await page.getByRole("dialog").getByRole("button", { name, exact: true }).click();
  await expect(page.getByRole("dialog")).toHaveCount(0);
}

test("staff set up a channel, a group and a grant, and moderate them", async ({ staff, server }) => {
  test.slow();
  const ada = await connectPlayer(server, "ada", "Ada Lovelace");
  const grace = await connectPlayer(server, "grace", "Grace Hopper");
  const admin = await staff("admin", "/admin/channels");

  await test.step("a channel with members", async () => {
    await admin.getByRole("button", { name: "New channel" }).click();
    await admin.getByLabel("Id", { exact: true }).fill("clan.red");
    await admin.getByLabel("Display name").fill("Red Clan");
    await admin.getByLabel("Custom data").fill('{ "motto": "Onwards" }');
    await submit(admin, "Create");
    await expect(admin.getByRole("heading", { name: "Red Clan" })).toBeVisible();
    await admin.getByRole("tab", { name: "Members" }).click();
    await admin.getByRole("button", { name: "Add members" }).click();
    await admin.getByLabel("Player ids").fill("ada");
    await admin.getByLabel("Find a player by name").fill("Grace");
    await admin.getByRole("button", { name: "Grace Hopper" }).click();
    await submit(admin, "Add");
    await admin.getByRole("button", { name: "Edit Ada Lovelace" }).click();
    await admin.getByRole("dialog").getByLabel("Custom data").fill('{ "rank": "officer" }');
    await submit(admin, "Save");
    await expect(admin.getByRole("row", { name: /Ada Lovelace.*officer/ })).toBeVisible();
    await expectAccessible(admin);
  });

  await test.step("a moderator reads, deletes and removes", async () => {
    for (const { socket } of [ada, grace]) await socket.emitWithAck("channel:subscribe", { channels: ["clan.red"] });
    const moderator = await staff("moderator", "/admin/channels/clan.red");
    await grace.socket.emitWithAck("channel:publish", { channel: "clan.red", message: { text: SCRIPT } });
    await expect(moderator.getByRole("list", { name: "Messages" })).toContainText(SCRIPT);
    await expect(moderator.getByRole("button", { name: /^(Edit|Delete|Publish)$/ })).toHaveCount(0);
    await expectAccessible(moderator);
    await moderator.getByRole("button", { name: /^Delete “<script>/ }).click();
    await submit(moderator, "Delete message");
    await expect(moderator.getByText("No messages")).toBeVisible();

    await moderator.getByRole("tab", { name: "Presence" }).click();
    await expect(moderator.getByRole("table", { name: "Here now" })).toContainText("Grace Hopper");
    await moderator.getByRole("tab", { name: "Members" }).click();
    await moderator.getByLabel("Select all rows").check();
    await moderator.getByRole("button", { name: "Remove selected" }).click();
    await submit(moderator, "Remove");
    await expect.poll(() => [...ada.lost, ...grace.lost]).toEqual(["clan.red", "clan.red"]);
  });

  await test.step("a group, granted and revoked", async () => {
    await admin.goto("/admin/channels?tab=groups");
    await admin.getByRole("button", { name: "New group" }).click();
    await admin.getByLabel("Id", { exact: true }).fill("clans");
    await admin.getByRole("dialog").getByLabel("Channels").fill("clan.red\nclan.blue");
    await submit(admin, "Create");
    await expect(admin.getByRole("row", { name: /clans.*clan\.blue/ })).toBeVisible();
    await expectAccessible(admin);

    await admin.goto("/admin/grants");
    await admin.getByRole("button", { name: "New grant" }).click();
    await admin.getByLabel("Grant on").selectOption("Groups");
    await admin.getByLabel("Groups", { exact: true }).fill("clans");
    await admin.getByLabel("Player ids").fill("ada");
    await expectAccessible(admin);
    await submit(admin, "Grant");
    expect(await ada.socket.emitWithAck("channel:subscribe", { groups: ["clans"] })).toMatchObject({ ok: true });
    await expect(admin.getByRole("row", { name: /group clans.*ada.*read/ })).toBeVisible();
    await expectAccessible(admin);
    await admin.getByRole("button", { name: "Revoke" }).click();
    await submit(admin, "Revoke grant");
    await expect.poll(() => ada.lost).toEqual(["clan.red", "clans"]);
  });

  await test.step("the channel is found and deleted", async () => {
    await admin.goto("/admin/channels?search=red+clan");
    await expectAccessible(admin);
    await admin.getByRole("link", { name: "clan.red" }).click();
    await admin.getByRole("button", { name: "Delete", exact: true }).click();
    await submit(admin, "Delete channel");
    await expect(admin.getByText("No channels yet")).toBeVisible();
  });
  for (const { socket } of [ada, grace]) socket.disconnect();
});
