import type { Needs } from "./storage";
import type { Workset } from "./workset";

const BATCH_SIZE = 500;
const MOST_UNDER_WAY = 2;
/** With fewer commands waiting, a second transaction would cost more than it saves. */
const OVERLAP_FROM = 100;

/** Settles a batch, and calls `holds` once it has locked and decided on that workset. It never rejects. */
type Settle<Command> = (commands: Command[], holds: (work: Workset) => void) => Promise<void>;

interface BatchUnderWay {
  work?: Workset;
  settled: Promise<void>;
}

const reaches = ({ players, tickets, matches, partyCodes }: Needs, work: Workset): boolean =>
  partyCodes !== undefined ||
  players?.some((id) => work.locked.has(id)) === true ||
  tickets?.some((id) => work.tickets.get(id)) === true ||
  matches?.some((id) => work.matches.get(id)) === true;

/**
 * Forms batches from the commands that wait.
 *
 * Under load a second batch begins while the first is being written, so that Node and PostgreSQL work at the same time.
 * It leaves out commands that reach the first one's rows, which keeps each player's commands in their order.
 */
export class Intake<Command extends { needs: Needs }> {
  private readonly waiting: Command[] = [];
  private underWay: BatchUnderWay[] = [];
  private next: Promise<void> | null = null;

  constructor(private readonly settle: Settle<Command>) {}

  get size(): number {
    return this.waiting.length;
  }

  add(command: Command): void {
    this.waiting.push(command);
    this.schedule();
  }

  takeAll(): Command[] {
    return this.waiting.splice(0);
  }

  /** Resolves when no command is waiting or under way. */
  async drain(): Promise<void> {
    while (this.next || this.underWay.length > 0) {
      await Promise.all([this.next, ...this.underWay.map(({ settled }) => settled)]);
    }
  }

  /** Waits for the rest of what has arrived, so that it joins the same batch. */
  private schedule(): void {
    this.next ??= new Promise(setImmediate).then(() => {
      this.next = null;
      const commands = this.take();
      if (commands.length > 0) this.begin(commands);
    });
  }

  private take(): Command[] {
    const { length } = this.underWay;
    if (length === 0) return this.waiting.splice(0, BATCH_SIZE);
    const ahead = this.underWay.flatMap(({ work }) => work ?? []);
    if (length === MOST_UNDER_WAY || ahead.length < length || this.waiting.length < OVERLAP_FROM) return [];
    const [free, held]: [Command[], Command[]] = [[], []];
    const heldPlayers = new Set<string>();
    for (const command of this.waiting.slice(0, BATCH_SIZE)) {
      const { needs } = command;
      const mustWait = ahead.some((work) => reaches(needs, work)) || needs.players?.some((id) => heldPlayers.has(id));
      if (mustWait) for (const id of needs.players ?? []) heldPlayers.add(id);
      (mustWait ? held : free).push(command);
    }
    if (free.length > 0) this.waiting.splice(0, BATCH_SIZE, ...held);
    return free;
  }

  private begin(commands: Command[]): void {
    const batch: BatchUnderWay = {
      settled: this.settle(commands, (work) => {
        batch.work = work;
        this.schedule();
      }).then(() => {
        this.underWay = this.underWay.filter((other) => other !== batch);
        this.schedule();
      }),
    };
    this.underWay.push(batch);
  }
}
