import { isDeepStrictEqual } from "node:util";
import { Random } from "@/server/core/random";
import type { Choices } from "@/server/features/play/store/rows";
import type { QueueCatalog } from "@/server/features/queues/catalog";
import { Bot, type Habits } from "./bot";
import type { BotBackend } from "./bot-backend";
import { BotGroup } from "./bot-group";
import { botId } from "./bot-ids";
import type { BotCount } from "./counts";
import { botName, type Persona, personaOf } from "./personas";

const HABITS: Habits = { acceptRate: 0.98, answerSeconds: 0.8, matchSeconds: 20, restSeconds: 4 };

/** The bots that an operator or the demo asked for, which play match after match. */
export class StandingBots {
  private readonly groups = new Map<string, BotGroup>();

  constructor(
    private readonly backend: BotBackend,
    private readonly catalog: QueueCatalog,
  ) {}

  follow(counts: readonly BotCount[]): void {
    const open = counts.filter(({ queue, count }) => count > 0 && this.catalog.find(queue)?.status === "open");
    const wanted = new Map(open.map(({ queue, count }) => [queue, count]));
    for (const queue of wanted.keys()) {
      if (!this.groups.has(queue)) this.groups.set(queue, new BotGroup((index) => this.newBot(queue, index)));
    }
    for (const [queue, group] of this.groups) {
      const count = wanted.get(queue) ?? 0;
      // A person can keep bots in a match for an hour, so others stand in for them.
      group.resize(count + Math.min(count, group.all().filter((bot) => bot.isWithPerson).length));
      if (count === 0 && group.all().length === 0) this.groups.delete(queue);
    }
  }

  disconnect(): void {
    for (const group of this.groups.values()) group.disconnect();
    this.groups.clear();
  }

  private newBot(queue: string, index: number): Bot {
    const { backend } = this;
    const seed = [...queue].reduce((sum, letter) => sum + letter.charCodeAt(0), 0);
    const player = { id: botId("server", queue, index + 1), name: botName(seed + index), queue };
    let worn: { persona: Persona; choices: Choices } | undefined;
    // The persona follows the queue's rules as they are edited.
    const choices = async (): Promise<Choices> => {
      const persona = personaOf(backend.venue(queue), seed, index);
      if (!worn || !isDeepStrictEqual(worn.persona, persona)) {
        worn = { persona, choices: await backend.dress(player, persona) };
      }
      return worn.choices;
    };
    const getToken = async (): Promise<string> => {
      // A token is also asked for when the player was erased, so the player is saved again.
      worn = undefined;
      await choices();
      return backend.token(player.id);
    };
    const random = new Random(Math.random() * 2 ** 32);
    return new Bot({ ...backend.planFor(player.id), queue, habits: HABITS, random, getToken, choices });
  }
}
