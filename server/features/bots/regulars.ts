import { isDeepStrictEqual } from "node:util";
import { Random } from "@/server/core/random";
import type { Choices } from "@/server/features/play/store/rows";
import type { QueueCatalog } from "@/server/features/queues/catalog";
import { Bot, type Habits } from "./bot";
import { botId } from "./bot-ids";
import type { BotCount } from "./counts";
import { Crew } from "./crew";
import type { House } from "./house";
import { botName, type Persona, personaOf } from "./personas";

const HABITS: Habits = { acceptRate: 0.98, answerSeconds: 0.8, matchSeconds: 20, restSeconds: 4 };

/** The bots that an operator or the demo asked for, which play match after match. */
export class Regulars {
  private readonly crews = new Map<string, Crew>();

  constructor(
    private readonly house: House,
    private readonly catalog: QueueCatalog,
  ) {}

  follow(counts: readonly BotCount[]): void {
    const open = counts.filter(({ queue, count }) => count > 0 && this.catalog.find(queue)?.status === "open");
    const wanted = new Map(open.map(({ queue, count }) => [queue, count]));
    for (const queue of wanted.keys()) {
      if (!this.crews.has(queue)) this.crews.set(queue, new Crew((index) => this.newBot(queue, index)));
    }
    for (const [queue, crew] of this.crews) {
      const count = wanted.get(queue) ?? 0;
      // A person can keep bots in a match for an hour, so others stand in for them.
      crew.resize(count + Math.min(count, crew.all().filter((bot) => bot.isWithPerson).length));
      if (count === 0 && crew.all().length === 0) this.crews.delete(queue);
    }
  }

  disconnect(): void {
    for (const crew of this.crews.values()) crew.disconnect();
    this.crews.clear();
  }

  private newBot(queue: string, index: number): Bot {
    const { house } = this;
    const seed = [...queue].reduce((sum, letter) => sum + letter.charCodeAt(0), 0);
    const player = { id: botId("server", queue, index + 1), name: botName(seed + index), queue };
    let worn: { persona: Persona; choices: Choices } | undefined;
    // The persona follows the queue's rules as they are edited.
    const choices = async (): Promise<Choices> => {
      const persona = personaOf(house.venue(queue), seed, index);
      if (!worn || !isDeepStrictEqual(worn.persona, persona)) {
        worn = { persona, choices: await house.dress(player, persona) };
      }
      return worn.choices;
    };
    const getToken = async (): Promise<string> => {
      // A token is also asked for when the player was erased, so the player is saved again.
      worn = undefined;
      await choices();
      return house.token(player.id);
    };
    const random = new Random(Math.random() * 2 ** 32);
    return new Bot({ ...house.planFor(player.id), queue, habits: HABITS, random, getToken, choices });
  }
}
