import type { Locator, Page } from "@playwright/test";
import { expectAccessible } from "./support/axe";
import { expect, test } from "./support/staff";

type Scope = Page | Locator;
const press = (scope: Scope, name: string) => scope.getByRole("button", { name, exact: true }).click();
const field = (scope: Scope, label: string) => scope.getByLabel(label, { exact: true });
const line = (scope: Scope, text: string) => scope.getByRole("row").filter({ hasText: text });
const visit = (page: Page, name: string) => page.getByRole("navigation").getByRole("link", { name }).click();

const queue = "arena";
const config = {
  teams: [{ name: "Side", count: 2, size: 1 }],
  rules: [{ id: "skill", type: "spread", attribute: "rating", max: 100 }],
};

test("an operator builds a metric, a chart and a decision, then previews an edit", async ({ server, staff }) => {
  test.slow();
  await server.api("PUT", `/queues/${queue}`, { config });
  for (const [id, rating] of Object.entries({ ann: 1500, bob: 1580 })) {
    await server.api("PUT", `/players/${id}`, { name: id, ratings: { [queue]: { rating } } });
    await server.api("POST", "/tickets", { queue, players: [{ id }] });
  }
  const savedLimit = async () => (await server.api("GET", `/queues/${queue}`)).config.rules[0].max;
  const page = await staff("operator", "/admin/metrics");
  const dialog = page.getByRole("dialog");

  await test.step("a metric of the game's own events", async () => {
    for (const data of [
      { mode: "duel", won: true },
      { mode: "duel", won: false },
      { mode: "practice", won: true },
    ])
      await server.api("POST", "/events", { type: "round.ended", data });
    await press(page, "New metric");
    await field(dialog, "Name").fill("Rounds won");
    await field(dialog, "Event").fill("round.ended");
    await expect(dialog.getByText('"mode": "practice"')).toBeVisible();
    await field(dialog, "Field").fill("$.won[");
    await field(dialog, "Window").fill("3600");
    await field(dialog, "Unit").fill("share");
    await press(dialog, "Add filter");
    await field(dialog, "Filter 1 field").fill("$.mode");
    await field(dialog, "Filter 1 value").fill("duel");
    await press(dialog, "Save metric");
    await expect(field(dialog, "Field")).toHaveAccessibleDescription(/Must be a JSONPath/);
    await expectAccessible(page);
    await field(dialog, "Field").fill("$.won");
    await press(dialog, "Save metric");
    await expect(line(page, "Rounds won")).toContainText("50%");
    await expectAccessible(page);

    await page.getByRole("tab", { name: "Channel mappings" }).click();
    await press(page, "New mapping");
    await field(dialog, "Channel").fill("match.*");
    await field(dialog, "Event").fill("match.said");
    await press(dialog, "Save mapping");
    await expect(line(page, "match.*")).toContainText("match.said");
  });

  await test.step("a decision from a template tightens the live limit", async () => {
    // The template keeps a metric that exists. This one's window outlasts a slow test.
    const gap = { event: "match.created", field: "$.skillGap", aggregate: "avg", windowSeconds: 3600, queue };
    await server.api("PUT", `/metrics/${queue}.skill-gap`, gap);
    await visit(page, "Decisions");
    await press(page, "New decision");
    await field(dialog, "Queue").selectOption(queue);
    await expect(dialog.getByRole("link", { name: /skill gap/ })).toHaveAttribute("href", /new=arena/);
    await dialog.getByRole("link", { name: /skill gap/ }).click();
    await press(page, "Add row");
    await expect(page.getByText("Row 3 can never be reached")).toBeVisible();
    await press(page, "Remove row 3");
    const first = page.getByRole("group", { name: "Row 1" });
    await press(first, "Publish a message");
    await field(first, "Channel").fill("operators");
    await field(first, "Message").fill('"The gap is ${gap}"');
    await expect(first.getByRole("alert")).toContainText("${gap} is not a variable");
    await expectAccessible(page);
    await field(first, "Message").fill('"The gap is ${value}"');
    await press(page, "Save decision");

    await expect(page.getByRole("table", { name: "History" })).toContainText("from 100 to 30");
    expect(await savedLimit()).toBe(30);
    await expectAccessible(page);
    await page.getByRole("switch").click();
    await expect(page.getByText("Keep the skill gap near 50 is off")).toBeVisible();
    expect((await server.api("GET", `/decisions/${queue}.tighten`)).enabled).toBe(false);
  });

  await test.step("a template makes its metric, and a second decision on one field is warned of", async () => {
    await page.goto(`/admin/decisions?new=${queue}.widen&queue=${queue}`);
    await field(page, "Threshold").first().fill("9999");
    await field(page, "Upper bound").fill("");
    await expect(page.getByText(/needs bounds\.max/)).toBeVisible();
    await field(page, "Upper bound").fill("400");
    await field(page, "Minimum samples").fill("50");
    await press(page, "Save decision");
    await expect(page.getByRole("heading", { name: "Wait in arena" })).toBeVisible();
    await visit(page, "Decisions");
    await expect(line(page, "Keep the skill gap")).toContainText('"arena.widen" also sets skill.max');
    await expectAccessible(page);
  });

  await test.step("charts mark the decision", async () => {
    await visit(page, "Insights");
    await field(page, "Queue").selectOption(queue);
    await field(page, "Time range").selectOption("6h");
    await page.reload();
    await expect(field(page, "Queue")).toHaveValue(queue);
    await expect(page.getByRole("list", { name: "Changes marked on Skill gap" })).toContainText("from 100 to 30");
    // One match is one sample, which has no line to show it.
    await expect(page.getByRole("figure", { name: "Skill gap" }).locator("circle")).toBeVisible();
    await expectAccessible(page);

    await press(page, "New dashboard");
    await field(dialog, "Name").fill("Rounds");
    await press(dialog, "Create dashboard");
    await expect(page.getByText("No charts yet")).toBeVisible();
    for (const metric of ["Wait", "Rounds won"]) {
      await press(page, "Add chart");
      await field(dialog, "Metric").selectOption({ label: metric });
      await press(dialog, "Add chart");
      await expect(page.getByRole("figure", { name: metric })).toBeVisible();
    }
    await press(page, "Actions for Rounds won");
    await page.getByRole("menuitem", { name: "Move earlier" }).click();
    await expect(page.getByRole("tabpanel").getByRole("heading")).toHaveText(["Rounds won", "Wait"]);
  });

  await test.step("preview an edit on recorded traffic, a file and a generated population", async () => {
    await page.goto(`/admin/queues/${queue}?tab=rules`);
    const limit = page.getByRole("group", { name: "Rule skill", exact: true }).getByLabel("Largest gap").first();
    const matched = line(page.getByRole("table", { name: "Overall" }), "Matched");
    await limit.fill("90");
    await press(page, "Preview");
    await expect(page.getByText("2 tickets recorded in this queue.")).toBeVisible();
    await expect(matched).toContainText("+100 pp better");
    await limit.fill("10");
    await expect(page.getByText("This result is outdated")).toBeVisible();

    await field(page, "Replay").selectOption("file");
    const buffer = Buffer.from("id,rating\na,1500\nb,1520\nc,1700\nd,1705\n");
    await field(page, "File").setInputFiles({ name: "four.csv", mimeType: "text/csv", buffer });
    await press(page, "Preview");
    await expect(page.getByText("4 tickets from four.csv.")).toBeVisible();
    await expect(matched).toContainText("−50 pp worse");

    // The patience curve is a preview too, and must not be the one that is cancelled below.
    await expect(page.getByRole("figure", { name: /at each patience/ })).toBeVisible();
    await field(page, "Replay").selectOption("generated");
    await field(page, "Sweep a limit").selectOption("skill max");
    await field(page, "Players").fill("200000");
    const cancelling = page.waitForResponse((response) => response.request().method() === "DELETE");
    await press(page, "Preview");
    await press(page, "Cancel");
    const cancelled = (await cancelling).url().split("/").at(-1);
    expect((await server.api("GET", `/previews/${cancelled}`)).status).toBe("cancelled");

    await field(page, "Players").fill("400");
    await field(page, "Values to try").fill("20, 80, 300");
    await press(page, "Preview");
    await expect(page.getByText("not real traffic")).toBeVisible();
    await expect(page.getByRole("table", { name: "By rating band" })).toContainText("worse");
    await page.getByRole("button", { name: /^80: wait/ }).click();
    await expect(limit).toHaveValue("80");
    const widest = page.getByRole("button", { name: /^300: wait/ });
    await widest.press("Enter");
    await expect(limit).toHaveValue("300");
    await expect(widest).toBeFocused();
    await expectAccessible(page);
    expect(await savedLimit()).toBe(30);
  });

  await test.step("a decision switches patience on and off", async () => {
    await page.goto(`/admin/decisions/${queue}.tighten`);
    const [first, second] = [page.getByRole("group", { name: "Row 1" }), page.getByRole("group", { name: "Row 2" })];
    for (const row of [first, second]) await field(row, "Rule").selectOption({ label: "Patience" });
    await field(first, "Value").fill("3");
    await field(second, "How").selectOption("Switch off");
    await expectAccessible(page);
    await press(page, "Save decision");
    const target = { rule: "patience", field: "pointsPerSecond" };
    await expect
      .poll(async () => (await server.api("GET", `/decisions/${queue}.tighten`)).rows)
      .toMatchObject([{ set: { ...target, value: 3 } }, { set: { ...target, value: false } }]);
    await page.getByRole("switch", { name: "Switched on" }).click();
    await expect(page.getByRole("table", { name: "History" })).toContainText("from off to 3");
  });

  await test.step("a viewer can read, but not change", async () => {
    const viewer = await staff("viewer", `/admin/decisions/${queue}.tighten`);
    await expect(field(viewer, "Threshold").first()).toBeDisabled();
    await expect(viewer.getByRole("switch")).toHaveCount(0);
  });
});
