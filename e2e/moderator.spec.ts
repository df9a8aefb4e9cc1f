import { readFile } from "node:fs/promises";
import type { Page } from "@playwright/test";
import { connect } from "matchwright/client";
import { playDuel } from "@/tests/support/rest";
import { expectAccessible } from "./support/axe";
import type { RunningServer } from "./support/server";
import { expect, test } from "./support/staff";

const DUEL = { teams: [{ name: "side", count: 2, size: 1 }] };

const rowOf = (page: Page, text: string) => page.getByRole("row").filter({ hasText: text });
const button = (scope: Pick<Page, "getByRole">, name: string) => scope.getByRole("button", { name, exact: true });
const openTab = (page: Page, name: string) => page.getByRole("tab", { name }).click();

async function tokenOf({ api }: RunningServer, id: string): Promise<string> {
  await api("PUT", `/players/${id}`, {});
  return (await api("POST", `/players/${id}/tokens`)).token;
}

/** A backend queues two players, and the first declines. */
async function dodge({ api }: RunningServer, id: string) {
  const ticketIds: string[] = [];
  for (const player of [id, "patient"]) {
    await api("PUT", `/players/${player}`, {});
    ticketIds.push((await api("POST", "/tickets", { queue: "dodged", players: [{ id: player }] })).id);
  }
  const matchId = async () => (await api("GET", `/tickets/${ticketIds[0]}`)).matchId;
  await expect.poll(matchId).not.toBeNull();
  const answers = `/matches/${await matchId()}/answers`;
  await api("POST", answers, { playerId: "patient", accept: true });
  await api("POST", answers, { playerId: id, accept: false });
  await api("DELETE", `/tickets/${ticketIds[1]}`);
}

test("a moderator clears cooldowns: one, a selection, and a range", async ({ server, staff }) => {
  const config = { ...DUEL, readyCheck: { seconds: 120 }, cooldown: { seconds: [3600], resetAfterHours: 24 } };
  await server.api("PUT", "/queues/dodged", { config });
  for (const id of ["dora", "dev", "dani", "duke"]) await dodge(server, id);
  const page = await staff("moderator", "/admin/moderation");
  await button(rowOf(page, "dora"), "Clear").click();
  await expect(rowOf(page, "dora")).toHaveCount(0);

  for (const id of ["dev", "dani"]) await page.getByLabel(`Select ${id}`).check();
  await expectAccessible(page);
  await button(page, "Clear selected").click();
  await page.getByLabel("Reset the escalation").check();
  await button(page, "Clear cooldowns").click();
  await expect(page.getByText("Cleared 2 cooldowns")).toBeVisible();

  await button(page, "Clear a time range").click();
  await expect(page.getByText("This ends 1 cooldown.")).toBeVisible();
  await button(page, "Clear cooldowns").click();
  await expect(page.getByText("Nobody has a cooldown")).toBeVisible();
  await openTab(page, "History");
  await expect(rowOf(page, "dani")).toContainText("Ended by Mona Moderator, escalation reset");
});

test("a moderator works through reports, a dispute and a stuck match", async ({ server, staff }) => {
  const { api, url } = server;
  const matchId = await playDuel(api, "duel", ["ada", "bob"]);
  await api("POST", "/reports", { reporterId: "ada", playerId: "bob", matchId, reason: "cheating", details: "Aimbot" });
  for (const id of ["ada", "bob"]) {
    const client = await connect({ url, token: await tokenOf(server, id) });
    await client.report(client.state.match!.team === 0 ? [1, 2] : [2, 1]);
    client.close();
  }
  const page = await staff("moderator", "/admin/moderation?tab=reports");
  await button(rowOf(page, "Aimbot"), "Cheating").click();
  await expect(page.getByRole("link", { name: "Read its chat" })).toHaveAttribute(
    "href",
    `/admin/channels/match.${matchId}`,
  );
  await expectAccessible(page);
  await button(page, "Ban").click();
  await page.getByRole("textbox", { name: "Reason" }).fill("Aim assistance");
  await button(page, "Ban player").click();
  await button(page, "Uphold").click();
  await expect(page.getByText("No report is waiting")).toBeVisible();

  await openTab(page, "Disputes");
  await button(page, "Resolve").click();
  await page.getByRole("combobox", { name: "Result" }).selectOption({ label: "ada won" });
  await button(page, "Set result").click();
  await expect(page.getByText("No result is disputed")).toBeVisible();
  expect((await api("GET", "/players/ada")).ratings.duel.rating).toBeGreaterThan(1500);

  await openTab(page, "Bans");
  await rowOf(page, "Aim assistance").getByRole("link", { name: "bob" }).click();
  await expect(page.getByText(/^Banned until/)).toBeVisible();
  await expect(rowOf(page, "ada won")).toBeVisible();
  await expect(button(page, "Edit profile")).toHaveCount(0);
  await expectAccessible(page);
  await button(page, "Lift ban").click();
  await button(page.getByRole("dialog"), "Lift ban").click();
  await expect(page.getByText(/^Banned until/)).toHaveCount(0);

  await playDuel(api, "duel", ["cy", "di"]);
  await page.goto("/admin/matches?player=cy");
  await expectAccessible(page);
  await rowOf(page, "Being played").getByRole("link").click();
  await button(page.getByRole("row", { name: /^cy/ }), "Kick").click();
  await button(page, "Kick player").click();
  await expect(rowOf(page, "Was removed")).toContainText("cy");
  await expectAccessible(page);
  await button(page, "Cancel match").click();
  await button(page.getByRole("dialog"), "Cancel match").click();
  await expect(page.getByText("Cancelled on request")).toBeVisible();
});

test("an operator imports, finds, edits, exports and erases players", async ({ server, staff }) => {
  await server.api("PUT", "/players/veteran", { attributes: { clan: "bears" } });
  const page = await staff("operator", "/admin/players?tab=files");
  const choose = (text: string) =>
    page
      .getByLabel("Player file")
      .setInputFiles({ name: "season.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
  await choose("id,name\nzoe,Zoë\nnot an id,Nobody");
  await expect(page.getByRole("table", { name: "Errors" })).toContainText("not an id");
  await button(page, "Choose another file").click();
  await choose("Id;Name;Rating;Clan\nzoe;Zoë;1.610,5;owls\nyan;=Yan;1490;foxes");
  await expect(page.getByText("names no queue")).toBeVisible();
  await page.getByLabel("Queue of the").selectOption("ranked-1v1");
  await expect(page.getByRole("table", { name: "Changes" })).toContainText("1610.5");
  await expectAccessible(page);
  await button(page, "Import 2 players").click();
  await expect(rowOf(page, "season.csv")).toContainText("Done");

  const [file] = await Promise.all([page.waitForEvent("download"), page.getByText("Export CSV").click()]);
  expect(await readFile(await file.path(), "utf8")).toContain("yan,'=Yan,");

  await openTab(page, "All players");
  await page.getByLabel("Attribute, or name=value").fill("clan=owls");
  await expect(page.getByRole("row")).toHaveCount(2);
  await expectAccessible(page);
  await rowOf(page, "Zoë").getByRole("link").click();
  await button(page, "Edit profile").click();
  await page.getByLabel("Value of attribute 1").fill("ravens");
  await button(page, "Save profile").click();
  await expect(page.getByText("ravens")).toBeVisible();

  await button(page, "More actions").click();
  await page.getByRole("menuitem", { name: "Erase player" }).click();
  await button(page, "Erase player").click();
  await expect(page).toHaveURL(/players$/);
  expect((await server.api("GET", "/players?search=zoe")).items).toEqual([]);

  await button(page, "New player").click();
  await page.getByLabel("Id", { exact: true }).fill("steam:42");
  await button(page, "Create player").click();
  await expect(page.getByRole("heading", { name: "steam:42" })).toBeVisible();
});

test("a moderator sees the signs of a farmed rating, and voids the wins", async ({ server, staff }) => {
  const { api, url } = server;
  const cheat = await connect({ url, token: await tokenOf(server, "cheat") });
  let matchId = "";
  for (const opponent of ["feeder", "feeder", "honest"]) {
    matchId = await playDuel(api, "farmed", ["cheat", opponent]);
    const { match } = await cheat.waitFor((state) => state.match?.id === matchId && state.status === "in_match");
    const [win, loss] =
      match!.team === 0
        ? [
            [1, 2],
            [2, 1],
          ]
        : [
            [2, 1],
            [1, 2],
          ];
    await cheat.report(win!);
    await api("POST", `/matches/${matchId}/result`, { ranks: opponent === "honest" ? loss : win });
  }
  cheat.close();
  const page = await staff("moderator", `/admin/matches/${matchId}`);
  await expect(rowOf(page, "Reported: cheat won")).toContainText("Not the result");
  await rowOf(page, "Reported: cheat won").getByRole("link", { name: "cheat" }).click();
  const signs = page.getByRole("region", { name: "Signs of unfair play" });
  await expect(signs).toContainText("Reports that lost a dispute1");
  await expect(signs).toContainText("67%feeder, in 2 of 3 recent matches");

  await button(page, "Void wins").click();
  await expect(page.getByRole("dialog", { name: "Void 2 wins of “cheat”?" })).toBeVisible();
  await expectAccessible(page);
  await button(page, "Void 2 wins").click();
  await expect(rowOf(page, "Result voided")).toHaveCount(2);
  expect((await api("GET", "/players/feeder")).ratings.farmed).toMatchObject({ rating: 1500, games: 0 });
});
