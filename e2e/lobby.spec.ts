import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { expectAccessible } from "./support/axe";
import { expect, type LobbyPage, test } from "./support/lobby";

/** Long enough that a slow machine misses no deadline. */
const PATIENT = { readyCheck: { seconds: 600 }, disconnectGraceSeconds: 600, cooldown: { seconds: [600] } };
const DUEL = { ...PATIENT, teams: [{ name: "Side", count: 2, size: 1 }] };
const STYLE = { playStyle: { type: "choice", values: ["casual", "competitive"], default: "casual", source: "player" } };

const secondsOn = async ({ page }: LobbyPage, timer: string) => {
  const text = await page.getByRole("timer", { name: timer }).innerText();
  return text.split(":").reduce((sum, part) => sum * 60 + Number(part), 0);
};

/** Checks a countdown against the server's deadline, as read just before and just after. */
async function expectTimeLeft(lobby: LobbyPage, timer: string, deadline: string) {
  await expect(async () => {
    const shown = await secondsOn(lobby, timer);
    expect(Math.abs(shown - (Date.parse(deadline) - Date.now()) / 1000)).toBeLessThan(3);
  }).toPass({ timeout: 20_000 });
}

test("two guests play a match, through reloads and in a second tab", async ({ player, server }) => {
  test.slow();
  await server.api("PUT", "/queues/duel", { config: { ...DUEL, name: "Duel" } });
  const [ada, bob] = [await player("Ada"), await player("Bob")];
  const match = async () => (await server.api("GET", `/players/${await ada.playerId()}`)).state.match;
  await expectAccessible(ada.page);

  await ada.search("Duel");
  await expect(ada.page.getByRole("timer", { name: "Time waited" })).toBeVisible();
  await expectAccessible(ada.page);
  const tab = await ada.secondTab();
  await tab.shows("queued");
  await tab.click("Leaderboard");
  await bob.search("Duel");
  await tab.shows("ready_check");
  await expect(tab.page).toHaveTitle(/Match found/);
  await bob.accept();

  // The player's own clock is an hour fast.
  await ada.page.clock.setSystemTime(Date.now() + 3_600_000);
  await ada.page.reload();
  await expect(ada.page.getByText("1/2 accepted")).toBeVisible();
  await expectTimeLeft(ada, "Seconds left", (await match()).deadline);
  await expectAccessible(ada.page);
  await tab.accept();
  await ada.shows("in_match");
  await tab.page.close();

  await bob.page.getByLabel("Message to the match").fill("hel");
  await expect(ada.page.getByText("Bob is typing…")).toBeVisible();
  const markup = "<script>document.body.remove()</script><b>hi</b>";
  await bob.say("match", markup);
  await expect(ada.messages("match")).toContainText(markup);
  await ada.page.reload();
  await expectTimeLeft(ada, "Time left", (await match()).deadline);
  await expect(ada.messages("match")).toContainText(markup);
  await expect(ada.page.getByText(/2 online/)).toBeVisible();
  await expectAccessible(ada.page);

  await ada.report("won");
  await expect(bob.page.getByText("Another player reported a win for Ada.")).toBeVisible();
  await bob.report("lost");
  await expect(ada.lastMatch).toContainText(/Victory.*1500.*1516.*\+16/);
  await expect(bob.lastMatch).toContainText(/Defeat.*1484/);
  await expectAccessible(ada.page);

  await test.step("the winner becomes an account, and finds the match again after signing in", async () => {
    await ada.choose("Create account");
    await ada.page.getByLabel("Username").fill("ada");
    await ada.page.getByLabel("Password").fill("a long password");
    await ada.click("Create account");
    await expect(ada.page.getByText("Your account is ready.")).toBeVisible();
    await ada.choose("Change password");
    await ada.page.getByLabel("Current password").fill("a long password");
    await ada.page.getByLabel("New password").fill("a longer password");
    await ada.click("Change password");
    await expect(ada.page.getByText("Your password is changed.")).toBeVisible();
    await ada.choose("Sign out");
    await ada.click("Sign out");
    await ada.click("I have an account");
    await expectAccessible(ada.page);
    await ada.page.getByLabel("Username").fill("ada");
    await ada.page.getByLabel("Password").fill("a longer password");
    await ada.click("Sign in");

    await ada.click("Leaderboard");
    await expect(ada.page.getByRole("row")).toHaveText([/Rank/, /1.*Ada.*1516/, /2.*Bob.*1484/]);
    await expectAccessible(ada.page);
    await ada.click("History");
    await expect(ada.page.getByRole("figure", { name: "Your rating in Duel" })).toBeVisible();
    await ada.page.getByRole("button", { name: /Victory.*vs Bob/ }).click();
    await expectAccessible(ada.page);
  });

  await test.step("and reports, blocks and unblocks the other", async () => {
    const blocked = async () => (await server.api("GET", `/players/${await ada.playerId()}`)).blocked;
    await ada.choose("Report", { player: "Bob" });
    await ada.page.getByRole("radio", { name: "Abuse" }).check();
    await ada.page.getByLabel("What happened?").fill("Markup in the chat");
    await ada.click("Send report");
    await expect.poll(async () => JSON.stringify(await server.api("GET", "/reports"))).toContain("Markup in the chat");
    await ada.choose("Block", { player: "Bob" });
    await ada.click("Block");
    await expect.poll(blocked).toEqual([await bob.playerId()]);
    await ada.choose("Blocked players");
    await ada.click("Unblock Bob");
    await expect.poll(blocked).toEqual([]);
  });
});

test("a party forms by link and queues with everyone's pings and choices; kicks show at once", async ({
  player,
  server,
}) => {
  const probe = createServer((_, response) => response.end())
    .listen(0, "127.0.0.1")
    .unref();
  await once(probe, "listening");
  const config = { ...PATIENT, name: "Pairs", teams: [{ name: "Pair", size: 2 }], attributes: STYLE };
  await server.api("PUT", "/queues/pairs", {
    config: { ...config, rules: [{ id: "ping", type: "latency", max: 5000 }] },
  });

  const cleo = await player("Cleo");
  await cleo.page.getByRole("radio", { name: "Pairs" }).check();
  await expect(cleo.page.getByText("This queue needs your ping, and it could not be measured")).toBeVisible();
  const probeUrl = `http://127.0.0.1:${(probe.address() as AddressInfo).port}/`;
  await server.api("PUT", "/regions/near", { name: "Nearby", probeUrl });
  await expect(cleo.page.getByRole("list", { name: "Your ping" })).toHaveText(/Nearby \d+ ms/);

  await cleo.click("Create party");
  await cleo.page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await cleo.click("Copy invite link");
  const link = await cleo.page.evaluate(() => navigator.clipboard.readText());
  const dev = await player("Dev", { path: link });
  await expect(dev.page.getByRole("heading", { name: "Waiting for Cleo" })).toBeVisible();
  await dev.page.getByRole("radio", { name: "Competitive" }).check();
  await dev.say("party", "ready when you are");
  await expect(cleo.messages("party")).toContainText("ready when you are");
  await expect(cleo.page.getByRole("radio", { name: "Ranked 1v1" })).toBeDisabled();
  await expectAccessible(dev.page);
  await expectAccessible(cleo.page);

  await cleo.search("Pairs");
  for (const member of [cleo, dev]) await member.accept();
  await expect(dev.page.getByText("Nearby", { exact: true })).toBeVisible();
  const devId = await dev.playerId();
  const { id, channel } = (await server.api("GET", `/players/${devId}`)).state.match;
  const { players } = (await server.api("GET", `/matches/${id}`)).teams[0];
  expect(players.map(({ name, attributes, pingMs }) => [name, attributes.playStyle, pingMs > 0]).sort()).toEqual([
    ["Cleo", "casual", true],
    ["Dev", "competitive", true],
  ]);

  await server.api("DELETE", `/channels/${channel}/members/${devId}`);
  await expect(dev.page.getByText("You were removed from the match.")).toBeVisible();
  await expect(dev.messages("match")).toHaveCount(0);
  await expect(cleo.page.getByText("Left the match")).toBeVisible();
  await cleo.click("Report result");
  await cleo.shows("idle");
  await cleo.choose("Kick from party", { player: "Dev" });
  await cleo.click("Kick");
  await expect(dev.page.getByText("You were removed from the party.")).toBeVisible();

  await dev.page.getByLabel("Party code").fill(new URL(link).searchParams.get("party"));
  await dev.click("Join");
  await expect(dev.page.getByText(/cannot join it again/)).toBeVisible();

  await dev.click("Create party");
  await expect(dev.page.getByRole("list", { name: "Members" })).toBeVisible();
  const { code } = (await server.api("GET", `/players/${devId}`)).state.party;
  await cleo.click("Leave party");
  await cleo.page.getByLabel("Party code").fill(code.toLowerCase());
  await cleo.click("Join");
  await expect(cleo.page.getByRole("heading", { name: "Waiting for Dev" })).toBeVisible();
  await dev.click("Leave party");
  await cleo.shows("idle");
  await expect(cleo.page.getByRole("list", { name: "Members" }).getByRole("img", { name: "Leader" })).toBeVisible();
  probe.close();
  await server.api("DELETE", "/regions/near");
});

test("a game's players see an alert, a cooldown, a dispute, an outage and a ban", async ({ player, server }) => {
  await server.api("PUT", "/queues/arena", { config: { ...DUEL, name: "Arena" } });
  const [eve, finn] = [await player("Eve", { ratings: { arena: 1800 } }), await player("Finn", { ratings: {} })];
  const eveId = await eve.playerId();
  expect(eve.page.url()).not.toContain("token");
  await eve.page.evaluate(() => {
    const alerts: string[] = ((window as any).alerts = []);
    Object.defineProperty(document, "hidden", { value: true });
    OscillatorNode.prototype.start = () => void alerts.push("sound");
    OscillatorNode.prototype.stop = () => {};
    (window as any).Notification = class {
      static permission = "granted";
      constructor(title: string) {
        alerts.push(title);
      }
      close() {}
    };
  });

  for (const lobby of [eve, finn]) {
    await lobby.page.getByLabel("Private code").fill(lobby === eve ? "Moon" : "moon ");
    await lobby.search("Arena");
  }
  await eve.decline();
  expect(await eve.page.evaluate(() => [...new Set((window as any).alerts)])).toEqual(["sound", "Match found"]);
  await expect(eve.page.getByText("Declined a match")).toBeVisible();
  await expectTimeLeft(eve, "Time left", (await server.api("GET", `/players/${eveId}`)).state.cooldown.until);
  await expectAccessible(eve.page);
  await finn.accept();
  await expect(finn.page.getByText("You are back in the queue")).toBeVisible();

  await server.api("DELETE", `/players/${eveId}/cooldown`);
  await eve.search("Arena");
  for (const lobby of [eve, finn]) await lobby.accept();
  for (const lobby of [eve, finn]) await lobby.report("won");
  await expect(eve.lastMatch).toContainText("Disputed");

  await eve.page.context().setOffline(true);
  await expect(eve.page.getByText("You are offline")).toBeVisible();
  await server.api("PUT", `/players/${eveId}/ban`, { reason: "False reports", durationMinutes: 90 });
  await eve.page.context().setOffline(false);
  await eve.shows("banned");
  await expect(eve.page.getByText("False reports")).toBeVisible();
  await server.api("DELETE", `/players/${eveId}/tokens`);
  await expect(eve.page.getByText("You have been signed out")).toBeVisible();
  await expectAccessible(eve.page);
});
