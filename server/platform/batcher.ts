import { LIMITS } from "@/client/limits";
import { Refusal } from "@/server/core/refusal";

interface Waiting<Item, Result> {
  item: Item;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

interface Options<Item> {
  /** A batch is full once its items weigh this much. */
  capacity: number;
  weigh?(item: Item): number;
  /** More than this waiting is refused. */
  backlog?: number;
}

/** Items that arrive while a batch is under way form the next. They are run and answered in the order of arrival. */
export class Batcher<Item, Result> {
  private readonly waiting: Waiting<Item, Result>[] = [];
  private waitingWeight = 0;
  private working: Promise<void> | null = null;

  /** `run` answers each item in its place. If it fails, every item of the batch does. */
  constructor(
    private readonly options: Options<Item>,
    private readonly run: (items: Item[]) => Promise<Result[]>,
  ) {}

  add(item: Item): Promise<Result> {
    if (this.waitingWeight >= (this.options.backlog ?? LIMITS.commandsWaiting)) {
      return Promise.reject(new Refusal("unavailable", "The server is overloaded. Try again in a moment."));
    }
    this.waitingWeight += this.weigh(item);
    return new Promise((resolve, reject) => {
      this.waiting.push({ item, resolve, reject });
      this.working ??= this.work();
    });
  }

  /** Resolves when nothing is waiting. */
  async drain(): Promise<void> {
    while (this.working) await this.working;
  }

  private weigh(item: Item): number {
    return this.options.weigh?.(item) ?? 1;
  }

  private take(): Waiting<Item, Result>[] {
    let [count, weight] = [0, 0];
    for (const { item } of this.waiting) {
      count++;
      weight += this.weigh(item);
      if (weight >= this.options.capacity) break;
    }
    this.waitingWeight -= weight;
    return this.waiting.splice(0, count);
  }

  private async work(): Promise<void> {
    do {
      await new Promise(setImmediate);
      const batch = this.take();
      try {
        const results = await this.run(batch.map(({ item }) => item));
        batch.forEach(({ resolve }, place) => resolve(results[place] as Result));
      } catch (error) {
        for (const { reject } of batch) reject(error);
      }
    } while (this.waiting.length > 0);
    this.working = null;
  }
}
