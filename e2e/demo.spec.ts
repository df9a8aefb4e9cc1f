import { expectAccessible } from "./support/axe";
import { expect, test } from "./support/lobby";

test.use({ serverOptions: { args: ["--demo"] } });

test("in the demo, a newcomer on a phone wins a 5v5 among bots that are marked as bots", async ({ player }) => {
  const newcomer = await player("Newcomer", { context: { viewport: { width: 375, height: 700 }, hasTouch: true } });
  const { page } = newcomer;
  await page.getByRole("radio", { name: "Competitive" }).check();
  await newcomer.search("5v5");
  await newcomer.accept();
  await newcomer.shows("in_match");
  await expect(page.getByText("Bot", { exact: true })).toHaveCount(9);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375);
  await expectAccessible(page);
  await newcomer.report("won");
  await expect(newcomer.lastMatch).toContainText("Victory");
  await expect(newcomer.lastMatch).toBeInViewport();

  await newcomer.click("Leaderboard");
  await expect(page.getByRole("row", { name: /Bot/ }).first()).toBeVisible();
  await page.getByRole("switch", { name: "Show bots" }).click();
  await expect(page.getByRole("row")).toHaveText([/Rank/, /Newcomer/]);
});
