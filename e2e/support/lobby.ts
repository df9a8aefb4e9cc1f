import { randomBytes } from "node:crypto";
import type { Browser, BrowserContextOptions, Locator, Page } from "@playwright/test";
import { expect, type RunningServer, test as base } from "./server";

export { expect };

const HEADINGS = {
  idle: "Choose a queue",
  queued: "Finding a match",
  ready_check: "Match found",
  in_match: "Match lobby",
  cooldown: "Cooldown",
  banned: "You are banned",
};

/** One player's tab, driven by role and label. */
export class LobbyPage {
  constructor(readonly page: Page) {}

  async playAsGuest(name: string) {
    await this.page.getByLabel("Your name").fill(name);
    await this.click("Play as guest");
    await expect(this.page.getByRole("button", { name: `Account: ${name}` })).toBeVisible();
  }

  /** The id of whoever plays in this browser. */
  playerId(): Promise<string> {
    return this.page.evaluate(() => {
      const read = (name: string) => JSON.parse(localStorage.getItem(`matchwright.lobby.${name}`) ?? "null");
      const token: string = read("handed-over") ?? read("player").token;
      return JSON.parse(atob(token.split(".")[1].replaceAll("-", "+").replaceAll("_", "/"))).sub;
    });
  }

  async shows(screen: keyof typeof HEADINGS) {
    await expect(this.page.getByRole("heading", { name: HEADINGS[screen], exact: true })).toBeVisible();
  }

  /** `queue` is the name on its card, such as "Ranked 1v1". */
  async search(queue: string) {
    await this.page.getByRole("radio", { name: queue, exact: true }).check();
    await this.click("Find match");
  }

  accept() {
    return this.click("Accept");
  }

  decline() {
    return this.click("Decline");
  }

  /** For a match of two teams. */
  async report(outcome: "won" | "lost" | "draw") {
    await this.page.getByRole("radio", { name: outcome }).check();
    await this.click("Report result");
  }

  /** Holds the outcome, the rating before and after, and the change: "Victory", "1500", "1516", "+16". */
  get lastMatch(): Locator {
    return this.page.getByRole("region", { name: "Last match" });
  }

  async say(audience: "party" | "match", text: string) {
    const input = this.page.getByLabel(`Message to the ${audience}`);
    await input.fill(text);
    await input.press("Enter");
  }

  messages(audience: "party" | "match"): Locator {
    return this.page.getByRole("log", { name: `Messages of the ${audience}` });
  }

  /** Opens the menu of the account, or the one beside a player, and chooses an item. */
  async choose(item: string, { player }: { player?: string } = {}) {
    await this.page.getByRole("button", { name: player ? `Actions for ${player}` : /^Account: / }).click();
    await this.page.getByRole("menuitem", { name: item }).click();
  }

  click(name: string) {
    return this.page.getByRole("button", { name, exact: true }).click();
  }

  async secondTab() {
    const page = await this.page.context().newPage();
    await page.goto(this.page.url());
    return new LobbyPage(page);
  }
}

interface Arrival {
  /** Where a guest arrives, such as a party's link. */
  path?: string;
  /** By queue id. The player is then made through the API, and handed over by a link as a game would. */
  ratings?: Record<string, number>;
  context?: BrowserContextOptions;
}

/** A new player in a browser of their own, signed in to the lobby. */
async function enterLobby(browser: Browser, server: RunningServer, name: string, arrival: Arrival = {}) {
  const context = await browser.newContext({ baseURL: server.url, ...arrival.context });
  const lobby = new LobbyPage(await context.newPage());
  if (arrival.ratings) {
    const id = `player-${randomBytes(4).toString("hex")}`;
    const ratings = Object.fromEntries(Object.entries(arrival.ratings).map(([queue, rating]) => [queue, { rating }]));
    await server.api("PUT", `/players/${id}`, { name, ratings });
    await lobby.page.goto(`/#token=${(await server.api("POST", `/players/${id}/tokens`, {})).token}`);
    await lobby.shows("idle");
  } else {
    await lobby.page.goto(arrival.path ?? "/");
    await lobby.playAsGuest(name);
  }
  return lobby;
}

/** `const ada = await player("Ada")`. An uncaught error in any of the players' pages fails the test. */
export const test = base.extend<{ player: (name: string, arrival?: Arrival) => Promise<LobbyPage> }>({
  player: async ({ browser, server }, use) => {
    const lobbies: LobbyPage[] = [];
    await use(async (name, arrival) => {
      const lobby = await enterLobby(browser, server, name, arrival);
      lobbies.push(lobby);
      return lobby;
    });
    const contexts = lobbies.map(({ page }) => page.context());
    const errors = await Promise.all(contexts.flatMap((context) => context.pages().map((page) => page.pageErrors())));
    await Promise.all(contexts.map((context) => context.close()));
    expect(errors.flat()).toEqual([]);
  },
});
