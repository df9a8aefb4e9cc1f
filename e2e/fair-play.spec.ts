import { mergeTests } from "@playwright/test";
import { expectAccessible } from "./support/axe";
import { expect, type LobbyPage, test as withPlayers } from "./support/lobby";
import { test as withStaff } from "./support/staff";

const test = mergeTests(withPlayers, withStaff);

/** Long enough that a slow machine misses no deadline. */
const PATIENT = { readyCheck: { seconds: 600 }, cooldown: { seconds: [600] } };
const DUEL = { ...PATIENT, teams: [{ name: "Side", count: 2, size: 1 }] };

async function meet(queue: string, ...lobbies: LobbyPage[]) {
  for (const lobby of lobbies) await lobby.search(queue);
  for (const lobby of lobbies) await lobby.accept();
  for (const lobby of lobbies) await lobby.shows("in_match");
}

const dialog = ({ page }: LobbyPage) => page.getByRole("dialog");
const news = ({ page }: LobbyPage) => page.getByRole("list", { name: "News of your matches" });

test("in the starter ranked queue, a loser walks away and the winner gets the points", async ({ player, server }) => {
  const { config } = await server.api("GET", "/queues/ranked-1v1");
  await server.api("PUT", "/queues/ranked-1v1", { config: { ...config, ...PATIENT, reportGraceSeconds: 1 } });
  const [winner, loser] = [await player("Wanda"), await player("Lou")];
  await meet("Ranked 1v1", winner, loser);
  const matchId = (await server.api("GET", `/players/${await winner.playerId()}`)).state.match.id;

  await test.step("the loser is told the cost, and pays it", async () => {
    await loser.click("Leave match");
    await expect(dialog(loser)).toContainText(/cooldown of 10 min.*still moves your rating/);
    await expectAccessible(loser.page);
    await dialog(loser).getByRole("button", { name: "Leave match" }).click();
    await loser.shows("cooldown");
  });

  await test.step("the winner is told, could go with no cooldown, and reports instead", async () => {
    await expect(winner.page.getByText("Everyone else has left")).toBeVisible();
    await expectAccessible(winner.page);
    await winner.click("Leave match");
    await expect(dialog(winner)).toContainText("You get no cooldown.");
    await winner.click("Cancel");
    await winner.report("won");
    await expect(winner.lastMatch).toContainText(/Victory.*1500.*1516/);
    await expect(loser.lastMatch).toContainText(/Defeat.*1500.*1484/);
    await winner.shows("idle");
  });

  await test.step("a moderator's correction is told, until it is dismissed", async () => {
    await server.api("PUT", `/matches/${matchId}/result`, { ranks: [1, 1] });
    await expect(news(winner)).toContainText("Ranked 1v1 now counts as a draw");
    await expectAccessible(winner.page);
    await winner.click("Dismiss");
    await winner.page.reload();
    await expect(winner.lastMatch).toContainText("Draw");
    await expect(news(winner)).toHaveCount(0);
  });
});

test("a private match is labelled unrated, and whoever has reported queues again at once", async ({
  player,
  server,
}) => {
  const config = { ...DUEL, name: "Ladder", privateMatches: "unrated", results: "majority", reportGraceSeconds: 600 };
  await server.api("PUT", "/queues/ladder", { config });
  const [ada, bob] = [await player("Ada"), await player("Bob")];
  await ada.page.getByRole("radio", { name: "Ladder" }).check();
  await expect(ada.page.getByLabel("Private code")).toHaveAccessibleDescription(/is unrated/);
  for (const { page } of [ada, bob]) await page.getByLabel("Private code").fill("moon");
  await meet("Ladder", ada, bob);
  for (const label of ["Private", "Unrated"]) await expect(ada.page.getByText(label, { exact: true })).toBeVisible();

  await ada.report("won");
  await expect(ada.page.getByText(/final once most players/)).toBeVisible();
  await expect(ada.page.getByRole("timer", { name: "Time until the report stands" })).toBeVisible();
  await expectAccessible(ada.page);
  await ada.click("Queue again");
  await ada.shows("queued");
  await expectAccessible(bob.page);

  await bob.report("lost");
  await expect(bob.lastMatch).toContainText(/Private.*Unrated.*Defeat/);
  await expect(news(ada)).toContainText("Ladder counts as a win");
  await expectAccessible(ada.page);
  await expectAccessible(bob.page);
  await bob.click("History");
  await expect(bob.page.getByRole("button", { name: /Defeat.*Private.*Unrated/ })).toBeVisible();
  await expectAccessible(bob.page);
});

test("a queue says beforehand that it keeps out guests and private codes", async ({ player, server }) => {
  await server.api("PUT", "/queues/league", {
    config: { ...DUEL, name: "League", guests: false, privateMatches: "refused" },
  });
  const guest = await player("Gus");
  const { page } = guest;
  await page.getByRole("radio", { name: "League" }).check();
  await expect(page.getByText("League is closed to guests")).toBeVisible();
  await expectAccessible(page);
  await guest.click("Create an account");
  await page.getByLabel("Username").fill("gus");
  await page.getByLabel("Password").fill("a long password");
  await guest.click("Create account");

  await page.getByLabel("Private code").fill("moon");
  await expect(page.getByText("This queue has no private matches. Clear the code")).toBeVisible();
  await expect(page.getByRole("button", { name: "Find match" })).toBeDisabled();
  await page.getByLabel("Private code").clear();
  await guest.click("Find match");
  await guest.shows("queued");
});

test("an older queue is offered the protections that it lacks, and the form has each", async ({ staff, server }) => {
  const config = { teams: [{ name: "Side", count: 2, size: 3 }], rating: { system: "openskill" } };
  await server.api("PUT", "/queues/older", { config });
  const page = await staff("operator", "/admin/queues/older");
  await expect(page.getByText("Let the majority decide.")).toBeVisible();
  await expectAccessible(page);
  await page.getByRole("button", { name: "Add protections" }).click();

  await expect(page.getByRole("switch", { name: "Leaving earns a cooldown" })).toBeChecked();
  await page.getByRole("switch", { name: "Guests may play" }).click();
  await page.getByLabel("Time to contest").fill("90");
  await page.getByLabel("Deviation growth").fill("18");
  await expectAccessible(page);
  await page.getByRole("button", { name: "Review and save" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Save", exact: true }).click();
  await expect
    .poll(async () => (await server.api("GET", "/queues/older")).config)
    .toEqual({
      ...config,
      ...{ punishLeavers: true, privateMatches: "unrated", results: "majority", guests: false, reportGraceSeconds: 90 },
      rating: { system: "openskill", deviationPerDay: 18 },
    });
  await page.getByRole("tab", { name: "Now" }).click();
  await expect(page.getByRole("button", { name: "Try patience" })).toBeVisible();
  await expect(page.getByRole("button", { name: "Add protections" })).toHaveCount(0);
});
