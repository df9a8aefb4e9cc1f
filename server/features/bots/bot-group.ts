import type { Bot } from "./bot";

/** Bots start this many at a time, so that a large group does not arrive as one burst. */
const STARTING_AT_ONCE = 25;

/** The bots of one queue, numbered from 0. */
export class BotGroup {
  private readonly bots = new Map<number, Bot>();

  constructor(private readonly newBot: (index: number) => Bot) {}

  all(): Bot[] {
    return [...this.bots.values()].filter((bot) => !bot.isGone);
  }

  /** Takes one step towards `count` bots. Call it again and again. */
  resize(count: number): void {
    for (const [index, bot] of this.bots) {
      if (bot.isGone) this.bots.delete(index);
      else bot.retire(index < count ? null : "after the match");
    }
    let starting = this.all().filter(({ client }) => client.state === null).length;
    for (let index = 0; index < count && starting < STARTING_AT_ONCE; index++) {
      if (this.bots.has(index)) continue;
      this.bots.set(index, this.newBot(index));
      starting++;
    }
  }

  /** Drops every connection, whatever its bot is doing. */
  disconnect(): void {
    for (const bot of this.bots.values()) bot.client.close();
    this.bots.clear();
  }
}
