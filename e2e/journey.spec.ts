import { mergeTests } from "@playwright/test";
import { expect, test as withPlayers } from "./support/lobby";
import { STAFF_NAMES, test as withStaff } from "./support/staff";

const test = mergeTests(withPlayers, withStaff);

test("two players get from too far apart to new ratings, with an operator's and a moderator's help", async ({
  player,
  staff,
  server,
}) => {
  // Nothing here should hang on how fast the machine is.
  const { config } = await server.api("GET", "/queues/ranked-1v1");
  await server.api("PUT", "/queues/ranked-1v1", {
    config: { ...config, readyCheck: { seconds: 600 }, cooldown: { seconds: [600] } },
  });
  const low = await player("Low", { ratings: { "ranked-1v1": 1200 } });
  const high = await player("High", { ratings: { "ranked-1v1": 1800 } });

  await test.step("they are too far apart, and are told so", async () => {
    for (const one of [low, high]) await one.search("Ranked 1v1");
    for (const one of [low, high]) await expect(one.page.getByText(/too far from your rating/)).toBeVisible();
  });

  await test.step("an operator widens the rule, and they are offered a match", async () => {
    const page = await staff("operator", "/admin/queues/ranked-1v1");
    await expect(page.getByRole("row").filter({ hasText: "High" })).toBeVisible();
    await page.getByRole("tab", { name: "Rules and settings" }).click();
    await page.getByRole("group", { name: "Rule skill", exact: true }).getByLabel("Largest gap").first().fill("700");
    // With patience on, two who are this far apart would hold out for closer opponents.
    await page.getByRole("slider", { name: "Price of waiting" }).press("End");
    for (const step of [2, 1])
      await page
        .getByRole("button", { name: `Remove step ${step}` })
        .first()
        .click();
    await page.getByRole("button", { name: "Review and save" }).click();
    await page.getByRole("dialog").getByRole("button", { name: "Save", exact: true }).click();
    for (const one of [low, high]) await one.shows("ready_check");
  });

  await test.step("one declines", async () => {
    await low.accept();
    await high.decline();
    await low.shows("queued");
    await high.shows("cooldown");
  });

  await test.step("a moderator clears the cooldown", async () => {
    const page = await staff("moderator", "/admin/moderation");
    await page.getByRole("row").filter({ hasText: "High" }).getByRole("button", { name: "Clear", exact: true }).click();
    await high.shows("idle");
    const { items } = await server.api("GET", "/audit?action=cooldown.clear");
    expect(JSON.stringify(items)).toContain(STAFF_NAMES.moderator);
  });

  await test.step("they match again, accept, report, and see new ratings", async () => {
    await high.search("Ranked 1v1");
    for (const one of [low, high]) await one.accept();
    for (const one of [low, high]) await one.shows("in_match");
    await low.report("won");
    await high.report("lost");
    await expect(low.lastMatch).toContainText(/Victory.*1,?231.*\+31/s);
    await expect(high.lastMatch).toContainText(/Defeat.*1,?769/s);
  });
});
