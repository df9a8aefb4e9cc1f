import { Webhook } from "standardwebhooks";
import { startStandIn } from "@/tests/support/stand-in";
import { expectAccessible } from "./support/axe";
import { expect, test } from "./support/staff";

test("an admin adds a webhook, mends a failing delivery, and rotates both secrets", async ({ staff, server }) => {
  const receiver = await startStandIn(({ reply }) => reply(503, "<b>Down</b> for maintenance"));
  const page = await staff("admin", "/admin/webhooks");
  const dialog = page.getByRole("dialog");
  const press = (name: string) => page.getByRole("button", { name, exact: true }).last().click();
  const choose = (name: string) => press("More actions").then(() => page.getByRole("menuitem", { name }).click());
  const secretIn = (name: string) => page.getByRole("group", { name }).locator("code");
  await expect(page.getByText("No webhooks yet")).toBeVisible();

  await press("Add webhook");
  await dialog.getByLabel("Name").fill("Backend");
  await dialog.getByLabel("Address").fill("ftp://game.test");
  await dialog.getByLabel("Send every event").uncheck();
  await dialog.getByLabel("punishment.created").check();
  await press("Add webhook");
  await expect(dialog.getByRole("alert")).toContainText("must be an http or https address");
  await expectAccessible(page);
  await dialog.getByLabel("Address").fill(receiver.url);
  await press("Add webhook");
  const secret = await secretIn("Signing secret").innerText();
  await press("Done");

  await server.api("PUT", "/players/ada", {});
  await server.api("PUT", "/players/ada/mute", { reason: "Spam" });
  await expect(page.getByText("1 delivery has not got through")).toBeVisible();
  await expectAccessible(page);
  await press("punishment.created");
  await expect(dialog).toContainText("Answered 503: <b>Down</b> for maintenance");
  await expect(dialog).toContainText('"reason": "Spam"');
  await expectAccessible(page);
  receiver.handler = ({ reply }) => reply(204);
  await press("Resend");
  await expect(dialog.getByText("Delivered")).toBeVisible();
  await press("Close");

  await choose("Rotate secret");
  await press("Rotate secret");
  const rotated = await secretIn("Signing secret").innerText();
  expect(rotated).not.toBe(secret);
  await press("Done");
  await press("Send test event");
  await expect(page.getByRole("row", { name: /webhook\.test Delivered/ })).toBeVisible();
  const [{ text, headers }] = receiver.ofType("webhook.test");
  for (const one of [secret, rotated])
    expect(new Webhook(one).verify(text, headers)).toHaveProperty("type", "webhook.test");

  await choose("Disable");
  await press("Disable webhook");
  await page.getByRole("link", { name: "Webhooks" }).last().click();
  await expect(page.getByRole("row", { name: /Backend Disabled/ })).toBeVisible();
  const allocatorSecret = async () => (await server.api("GET", "/sessions/secret")).secret;
  const before = await allocatorSecret();
  await press("Show");
  await expect(secretIn("Allocator secret")).toHaveText(before);
  await press("Rotate");
  await dialog.getByRole("button", { name: "Rotate" }).click();
  await expect(page.getByText("The previous secret also signs")).toBeVisible();
  await expect(secretIn("Allocator secret")).toHaveText(await allocatorSecret());
  await expectAccessible(page);

  await page.getByRole("link", { name: "Backend" }).click();
  await choose("Delete");
  await press("Delete webhook");
  await expect(page.getByText("No webhooks yet")).toBeVisible();
  receiver.close();
});
