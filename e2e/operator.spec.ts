import { readFile } from "node:fs/promises";
import type { Locator, Page } from "@playwright/test";
import { expectAccessible } from "./support/axe";
import type { RunningServer } from "./support/server";
import { expect, STAFF_NAMES, test } from "./support/staff";

const button = (within: Page | Locator, name: string) => within.getByRole("button", { name, exact: true });
const group = (within: Page | Locator, name: string) => within.getByRole("group", { name, exact: true });
const row = (within: Page | Locator, text: string) => within.getByRole("row").filter({ hasText: text });
const dialog = (page: Page) => page.getByRole("dialog").last();
const skillGap = (page: Page) => group(page, "Rule skill").getByLabel("Largest gap").first();
const patience = (page: Page) => page.getByRole("slider", { name: "Price of waiting" });

async function choose(page: Page, menu: string, item: string | RegExp) {
  await button(page, menu).click();
  await page.getByRole("menuitem", { name: item }).click();
}

async function save(page: Page, version: number, note = "") {
  await button(page, "Review and save").click();
  await dialog(page).getByLabel("Note").fill(note);
  await button(dialog(page), "Save").click();
  await expect(page.getByText(`Saved as version ${version}`)).toBeVisible();
}

async function enter(server: RunningServer, queue: string, name: string, rating: number) {
  await server.api("PUT", `/players/${name}`, { name, ratings: { [queue]: { rating } } });
  return (await server.api("POST", "/tickets", { queue, players: [{ id: name, latencies: { eu: 30 } }] })).id;
}

const strictDuel = {
  teams: [{ name: "Side", count: 2, size: 1 }],
  rules: [{ id: "skill", type: "spread", attribute: "rating", max: 100 }],
};

test("an operator's day: a new queue, a ticket that waits, a wider rule, a rollback, and closing up", async ({
  server,
  staff,
}) => {
  test.slow();
  const page = await staff("operator");
  const queue = "evening-cup";

  await test.step("create a queue from a template", async () => {
    await expect(page.getByRole("heading", { name: "Make your first match" })).toBeVisible();
    await expectAccessible(page);
    await page.getByRole("navigation").getByRole("link", { name: "Queues" }).click();
    await expect(row(page, "Ranked 1v1")).toContainText("Open");
    await expectAccessible(page);
    await button(page, "New queue").click();
    await dialog(page).getByLabel("Name", { exact: true }).fill("Evening cup");
    await expectAccessible(page);
    await button(dialog(page), "Create queue").click();
    await expect(skillGap(page)).toHaveValue("100");
    await expect(page.getByRole("figure", { name: "How skill widens" })).toBeVisible();
    await expect(patience(page)).toHaveAttribute("aria-valuetext", "5 points a second");
    await expect(page.getByText("These figures are from made-up players")).toBeVisible();
  });

  await test.step("see why tickets wait, and remove one", async () => {
    await enter(server, queue, "Low", 1000);
    await enter(server, queue, "High", 1900);
    const stray = await enter(server, queue, "Stray", 4000);
    await page.getByRole("tab", { name: "Now" }).click();
    await expect(page.getByRole("figure", { name: "Waiting players by rating" })).toBeVisible();
    await expectAccessible(page);
    await button(page, "Stray").click();
    await expect(row(dialog(page), "skill")).toContainText("Excludes 2 of 2 other tickets");
    await expectAccessible(page);
    await button(dialog(page), "Remove ticket").click();
    await button(page.getByRole("dialog", { name: "Remove ticket “Stray”?" }), "Remove ticket").click();
    await expect(page.getByText("The ticket was removed")).toBeVisible();
    await expect(row(page, "Stray")).toHaveCount(0);
    expect((await server.api("GET", `/tickets/${stray}`)).status).toBe("cancelled");
  });

  await test.step("widen the rule, and the two who wait are matched", async () => {
    await page.getByRole("tab", { name: "Rules and settings" }).click();
    await skillGap(page).fill("-5");
    await expect(skillGap(page)).toHaveAccessibleDescription("Must be 0 or more.");
    await expect(button(page, "Review and save")).toBeDisabled();
    await expectAccessible(page);
    await skillGap(page).fill("1000");
    await patience(page).press("End");
    await button(page, "Remove step 2").click();
    await button(page, "Remove step 1").click();
    await page.getByRole("switch", { name: "Ask players to accept each match" }).click();
    await save(page, 2, "Few players tonight");
    await page.getByRole("navigation").getByRole("link", { name: "Overview" }).click();
    await expect(row(page, queue)).toContainText(/Low vs High|High vs Low/);
    await expect(page.getByRole("figure", { name: "Matches over time" })).toBeVisible();
    await expectAccessible(page);
  });

  await test.step("read the history, and roll back", async () => {
    await page.goto(`/admin/queues/${queue}?tab=history`);
    await expect(row(page, "Few players tonight")).toContainText(STAFF_NAMES.operator);
    await expectAccessible(page);
    await button(page, "Roll back to version 1").click();
    await expect(row(dialog(page), "rules[skill].max").getByRole("cell")).toHaveText(["1000", "100"]);
    await expectAccessible(page);
    await button(dialog(page), "Roll back").click();
    await expect(row(page, "Rolled back to version 1")).toContainText("In use");
  });

  await test.step("pause, run bots, drain, clone and archive", async () => {
    await choose(page, "Manage", "Pause");
    await button(dialog(page), "Pause queue").click();
    await page.getByRole("tab", { name: "Now" }).click();
    await button(page, "Start bots").click();
    await dialog(page).getByLabel("Number of bots").fill("2");
    await button(dialog(page), "Start bots").click();
    await expect(page.getByRole("table", { name: "Waiting tickets" }).getByText("Bot", { exact: true })).toHaveCount(2);
    await button(page, "Stop bots").click();
    await expect(page.getByText("No tickets are waiting")).toBeVisible();
    await button(page, "Resume").click();
    await choose(page, "Manage", "Drain");
    await button(dialog(page), "Drain queue").click();
    await expect(page.getByText("This queue takes no new tickets.")).toBeVisible();
    await choose(page, "Manage", "Clone");
    await button(dialog(page), "Create queue").click();
    await expect(page.getByRole("heading", { name: "Evening cup copy", exact: true })).toBeVisible();
    await page.goto("/admin/queues");
    await choose(page, "Actions for Evening cup", "Archive");
    await dialog(page).getByLabel("Note").fill("The cup is over");
    await button(dialog(page), "Archive queue").click();
    await expect(row(page, "Evening cup")).toHaveCount(1);
    expect(await server.api("GET", `/queues/${queue}`)).toMatchObject({
      status: "archived",
      effectiveConfig: { paused: false },
    });
  });

  await test.step("find it in the audit log", async () => {
    await page.goto(`/admin/audit?targetId=${queue}`);
    await page.getByLabel("Action", { exact: true }).selectOption("queue.status");
    await expect(page).toHaveURL(/action=queue.status/);
    await expect(row(page, "queue.save")).toHaveCount(0);
    await expectAccessible(page);
    await button(row(page, "The cup is over"), "queue.status").click();
    await expect(row(dialog(page), "status").getByRole("cell")).toHaveText(['"draining"', '"archived"']);
  });
});

test("a draft outlives polls and reloads, and is combined with another editor's save", async ({ server, staff }) => {
  const id = "eu:duel@1|a.b";
  const route = `/queues/${encodeURIComponent(id)}`;
  await server.api("PUT", route, { config: strictDuel });
  const page = await staff("operator", `/admin${route}?tab=rules`);
  await skillGap(page).fill("250");

  await server.api("PUT", route, { config: { ...strictDuel, maxWaitSeconds: 90 }, note: "Shorter waits" });
  await expect(page.getByText("Somebody saved version 2 while you were editing.")).toBeVisible();
  await page.reload();
  await expect(skillGap(page)).toHaveValue("250");
  await button(page, "See their changes").click();
  await expect(dialog(page)).toContainText("Shorter waits");
  await button(dialog(page), "Combine with my changes").click();
  await save(page, 3);
  expect((await server.api("GET", route)).config).toMatchObject({ maxWaitSeconds: 90, rules: [{ max: 250 }] });
});

test("an older queue is offered patience, and its slider moves over the queue's own curve", async ({
  server,
  staff,
}) => {
  const id = "older";
  await server.api("PUT", `/queues/${id}`, { config: { ...strictDuel, readyCheck: false } });
  for (let player = 0; player < 30; player++) await enter(server, id, `older-${player}`, 1400 + ((player * 73) % 200));
  const page = await staff("operator", `/admin/queues/${id}`);
  const tradeOff = page.getByRole("status", { name: "What it costs and gains" });
  const curve = page.getByRole("figure", { name: "Wait against rating gap at each patience" });

  await page.route("**/previews.start*", (route) => route.abort(), { times: 1 });
  await button(page, "Try patience").click();
  await expect(page.getByText("The curve could not be drawn")).toBeVisible();
  await button(page, "Try again").click();
  await expect(page.getByText("this queue's latest 30 arrivals")).toBeVisible();
  await expect(patience(page)).toHaveAttribute("aria-valuetext", "Off");
  await expect(tradeOff).toContainText("Players wait");

  let replays = 0;
  page.on("request", (request) => (replays += Number(request.url().includes("previews.start"))));
  for (const key of ["Home", "ArrowRight", "ArrowRight"]) await patience(page).press(key);
  await expect(curve.getByRole("button", { pressed: true })).toHaveAccessibleName(/^2: wait/);
  await expect(tradeOff).toContainText("Compared with off");
  await expectAccessible(page);
  await save(page, 2);
  expect((await server.api("GET", `/queues/${id}`)).config.patience).toEqual({ pointsPerSecond: 2 });
  expect(replays).toBe(0);

  await button(page, "Show JSON").click();
  const json = page.getByLabel("Configuration as JSON");
  await json.fill((await json.inputValue()).replace('"pointsPerSecond": 2', '"pointsPerSecond": 7'));
  await button(page, "Show the form").click();
  await expect(curve.getByRole("button", { pressed: true })).toHaveAccessibleName(/^7: wait/);
  await patience(page).press("End");
  await save(page, 3);
  await page.getByRole("tab", { name: "History" }).click();
  await button(page, "Roll back to version 2").click();
  await expect(row(dialog(page), "patience")).toContainText('"pointsPerSecond": 2');

  await page.goto(`/admin/queues/${id}`);
  await button(page, "No, thanks").click();
  await page.reload();
  await expect(page.getByRole("heading", { name: "Waiting tickets" })).toBeVisible();
  await expect(button(page, "Try patience")).toHaveCount(0);
});

test("the form builds every type of rule, and its export imports into another queue", async ({ server, staff }) => {
  for (const id of ["built", "imported"]) await server.api("PUT", `/queues/${id}`, { config: strictDuel });
  const page = await staff("operator", "/admin/queues/built?tab=rules");
  for (const [name, type, values] of [
    ["tier", "Choice", "low, high"],
    ["jobs", "List", "tank, healer"],
  ]) {
    await button(page, "Add attribute").click();
    await dialog(page).getByLabel("Name").fill(name);
    await dialog(page).getByLabel("Type").selectOption({ label: type });
    await button(dialog(page), "Add attribute").click();
    await group(page, `Attribute ${name}`).getByLabel("Values").pressSequentially(values);
  }
  for (const name of ["Same", "At most", "Bucket", "Overlap", "Latency", "Team balance", "Roles", "No rematch"]) {
    await choose(page, "Add rule", new RegExp(`^${name} `));
    await expect(page.getByRole("menu")).toHaveCount(0);
  }
  await group(page, "Rule atMost").getByLabel("Ceiling").selectOption("low");
  await group(page, "Rule roles").getByLabel("Slots").pressSequentially("tank: 1");
  await button(group(page, "Rule latency"), "Add step").click();
  await page.getByLabel("Rating system").selectOption("Glicko-2");
  await save(page, 2);
  await expectAccessible(page);

  const { config } = await server.api("GET", "/queues/built");
  expect(new Set(config.rules.map(({ type }) => type)).size).toBe(9);
  expect(config.attributes.tier).toEqual({ type: "choice", values: ["low", "high"] });
  expect(config.rules).toContainEqual({
    id: "latency",
    type: "latency",
    max: 80,
    expand: [{ afterSeconds: 15, max: 160 }],
  });

  const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Export").click()]);
  const buffer = await readFile(await download.path());
  await page.goto("/admin/queues/imported?tab=rules");
  await button(page, "Show JSON").click();
  await page.getByLabel("Configuration as JSON").fill('{ "teams": 5, "colour": 1 }');
  await expect(page.getByRole("alert").filter({ hasText: "This cannot be saved yet" })).toContainText("colour");
  await expectAccessible(page);
  await page
    .getByLabel("Configuration file")
    .setInputFiles({ name: "built.json", mimeType: "application/json", buffer });
  await save(page, 2);
  expect((await server.api("GET", "/queues/imported")).config).toEqual(config);
});

test("an admin keeps the regions, and a viewer on a phone can only look", async ({ server, staff }) => {
  const admin = await staff("admin", "/admin/regions");
  await button(admin, "New region").click();
  await dialog(admin).getByLabel("Id", { exact: true }).fill("eu");
  await dialog(admin).getByLabel("Name").fill("Europe");
  await dialog(admin).getByLabel("Probe address").fill(`${server.url}/healthz`);
  await button(dialog(admin), "Save region").click();
  await expect(row(admin, "Europe")).toContainText("/healthz");
  await expectAccessible(admin);

  const page = await staff("viewer", "/admin/queues/ranked-1v1?tab=rules");
  await page.setViewportSize({ width: 390, height: 800 });
  await expect(skillGap(page)).toBeDisabled();
  await expect(patience(page)).toBeDisabled();
  await expect(page.getByRole("button", { name: /Manage|Add rule|Import|Start bots/ })).toHaveCount(0);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
  await button(page, "Open the navigation").click();
  await expect(dialog(page).getByRole("link", { name: "API keys" })).toHaveCount(0);
  await dialog(page).getByRole("link", { name: "Regions" }).click();
  await expect(row(page, "Europe")).toBeVisible();
  await expect(row(page, "Europe").getByRole("button")).toHaveCount(0);

  await page.context().setOffline(true);
  await expect(page.getByText("The server is not answering")).toBeVisible();
  await button(admin, "Delete Europe").click();
  await button(dialog(admin), "Delete region").click();
  await page.context().setOffline(false);
  await expect(page.getByText("No regions")).toBeVisible();
  await expect(page.getByText("The server is not answering")).toHaveCount(0);

  await choose(admin, "Theme: System", "Dark");
  await expect(admin.locator("html")).toHaveCSS("color-scheme", "dark");
  await admin.reload();
  await expect(admin.locator("html")).toHaveCSS("color-scheme", "dark");
  await page.context().clearCookies();
  await expect(page).toHaveURL(/\/admin\/sign-in\?next=%2Fadmin%2Fregions/);
});

test("a failing allocator shows on the overview and on its queue's page", async ({ server, staff }) => {
  const session = { provider: "webhook", url: `${server.url}/api/v1/no-allocator-here` };
  await server.api("PUT", "/queues/stranded", { config: { ...strictDuel, readyCheck: false, session } });
  for (const name of ["First", "Second"]) await enter(server, "stranded", name, 1500);

  const page = await staff("operator");
  const problems = page.getByRole("region", { name: "Needs attention" });
  await expect(problems).toContainText("No session could be created");
  await expectAccessible(page);
  await page.goto("/admin/queues/stranded");
  await expect(problems).toContainText("No session could be created");
  await page.goto("/admin/queues/ranked-1v1");
  await expect(page.getByText("No tickets are waiting")).toBeVisible();
  await expect(problems).toHaveCount(0);
});
