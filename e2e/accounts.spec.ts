import type { Page } from "@playwright/test";
import { expectAccessible } from "./support/axe";
import { expect, test } from "./support/server";

const PASSWORD = "a password for tests";

const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();
const fill = (page: Page, label: string, text: string) => page.getByLabel(label, { exact: true }).fill(text);
const shownOnce = (page: Page, name: string) =>
  page.getByRole("group", { name, exact: true }).locator("code").innerText();

async function createAccount(page: Page, name: string) {
  await fill(page, "Name", name);
  await fill(page, "Password", PASSWORD);
  await fill(page, "Repeat it", PASSWORD);
  await expectAccessible(page);
  await press(page, "Create account");
  await expect(page.getByRole("button", { name: "Sign out" })).toBeVisible();
}

async function signIn(page: Page, email: string, password: string) {
  await fill(page, "Email", email);
  await fill(page, "Password", password);
  await press(page, "Sign in");
}

test("the first admin sets up the server, and lets in a colleague and a backend", async ({ page, browser, server }) => {
  test.slow();
  // The server calls itself 127.0.0.1; people type localhost.
  const site = server.url.replace("127.0.0.1", "localhost");
  const setupLink = server.setupLink.replace(server.url, site);
  const blocked: string[] = [];
  page.on("console", (message) => /Content.Security.Policy/i.test(message.text()) && blocked.push(message.text()));

  await test.step("the setup link works once", async () => {
    await page.goto(`${site}/admin`);
    await expect(page.getByRole("heading", { name: "This server has no admin yet" })).toBeVisible();
    await page.goto(setupLink);
    await fill(page, "Email", "ada@example.com");
    await createAccount(page, "Ada");
    await page.goto(setupLink);
    await expect(page.getByRole("heading", { name: "This link no longer works" })).toBeVisible();
  });

  await test.step("a colleague joins, gets another role and is removed", async () => {
    await page.goto(`${site}/admin/staff`);
    await press(page, "Invite");
    await fill(page, "Email", "mona@example.com");
    await press(page, "Create link");
    const link = await shownOnce(page, "Invitation link");
    await press(page, "Done");
    await expect(page.getByRole("table", { name: "Invitations" })).toContainText("mona@example.com");

    const colleague = await (await browser.newContext()).newPage();
    await colleague.goto(link);
    await createAccount(colleague, "Mona");
    await colleague.goto(`${site}/admin/keys`);
    await expect(colleague.getByText("Your role cannot see this")).toBeVisible();

    await server.api("POST", "/invitations", { email: "otto@example.com", role: "operator" });
    await press(page, "Change the role of Mona");
    await page.getByRole("dialog").getByLabel("Role").selectOption("Moderator");
    await press(page, "Change role");
    await expect(page.getByRole("row", { name: /Mona/ })).toContainText("Moderator");
    await expectAccessible(page);
    await press(page, "Remove Mona");
    await press(page, "Remove");
    await expect(page.getByRole("dialog")).toBeHidden();
    await colleague.reload();
    await expect(colleague.getByRole("heading", { name: "Sign in" })).toBeVisible();
    await colleague.context().close();
  });

  await test.step("a key works until it is revoked", async () => {
    await page.getByRole("link", { name: "API keys" }).click();
    await press(page, "New key");
    await fill(page, "Name", "Game backend");
    await expectAccessible(page);
    await press(page, "Create key");
    const headers = { authorization: `Bearer ${await shownOnce(page, "API key")}` };
    const status = async () => (await fetch(`${server.url}/api/v1/queues`, { headers })).status;
    await press(page, "Done");
    expect(await status()).toBe(200);
    await expect(page.getByRole("row", { name: /Game backend/ })).not.toContainText("Never");
    await expectAccessible(page);
    await press(page, "Revoke Game backend");
    await press(page, "Revoke key");
    await expect(page.getByText("No API keys yet")).toBeVisible();
    expect(await status()).toBe(401);
  });

  await test.step("settings change", async () => {
    await page.getByRole("link", { name: "Settings" }).click();
    await page.getByRole("switch").click();
    await expect(page.getByRole("switch")).not.toBeChecked();
    await fill(page, "Origins, one a line", "https://play.example.com\nexample.org");
    await press(page, "Save origins");
    await expect(page.getByText("“example.org” must be an origin")).toBeVisible();
    await expectAccessible(page);
    await fill(page, "Origins, one a line", "https://play.example.com/");
    await press(page, "Save origins");
    await expect(page.getByText("Allowed origins saved")).toBeVisible();
    const settings = { guestPlay: false, allowedOrigins: ["https://play.example.com"] };
    expect(await server.api("GET", "/settings")).toMatchObject(settings);
  });

  await test.step("a new password signs in, and leads back to the page that was asked for", async () => {
    await page.goto(`${site}/admin/account`);
    await fill(page, "Current password", PASSWORD);
    for (const label of ["New password", "Repeat it"]) await fill(page, label, "another password");
    await press(page, "Change password");
    await expect(page.getByText("Password changed")).toBeVisible();
    await expectAccessible(page);
    await press(page, "Sign out");
    await expect(page.getByRole("heading", { name: "Sign in" })).toBeVisible();
    await page.goto(`${site}/admin/staff`);
    await signIn(page, "ada@example.com", PASSWORD);
    await expect(page.getByText("The email or the password is wrong.")).toBeVisible();
    await expectAccessible(page);
    await signIn(page, "ada@example.com", "another password");
    await expect(page.getByRole("heading", { name: "Staff", exact: true })).toBeVisible();
  });

  await test.step("the API reference needs no other host", async () => {
    const hosts = new Set<string>();
    page.on("request", (request) => request.url().startsWith("http") && hosts.add(new URL(request.url()).origin));
    await page.goto(`${site}/api/docs`);
    await page.getByRole("textbox", { name: /Filter by tag/ }).fill("guests");
    await expect(page.getByText("Play as a guest, with just a name")).toBeVisible();
    expect([...hosts]).toEqual([site]);
  });

  expect(blocked).toEqual([]);
});

test("a script that finds its way into a page does not run", async ({ page }) => {
  await page.goto("/admin/sign-in");
  const blocked = await page.evaluate(
    () =>
      new Promise((resolve) => {
        addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
        addEventListener("planted", () => resolve("it ran"));
        document.body.insertAdjacentHTML(
          "beforeend",
          `<img src="data:," onerror="dispatchEvent(new Event('planted'))">`,
        );
      }),
  );
  expect(blocked).toBe("script-src-attr");
});
