import { MatchwrightClient, type MatchState, type PlayerState } from "@/client";
import type { Random } from "@/server/core/random";
import type { Choices } from "@/server/features/play/store/rows";
import { ranksOf } from "./outcome";

/** Each time is a mean: a bot takes from half of it to one and a half times it. */
export interface Habits {
  /** The share of ready checks that it accepts. */
  acceptRate: number;
  answerSeconds: number;
  matchSeconds: number;
  /** Before each search. */
  restSeconds: number;
}

export interface BotPlan {
  url: string;
  queue: string;
  habits: Habits;
  random: Random;
  /** Creates the player too, if need be. */
  getToken(): Promise<string>;
  /** What to put on the next ticket. */
  choices(): Choices | Promise<Choices>;
  /** It searches once, and goes when that has run its course. */
  once?: boolean;
  /** Whether it may decline this match. A ready check hides the opponents, so only a bot inside the server can tell. */
  mayDecline?(matchId: string): Promise<boolean>;
  /** For a queue whose results come from the game server. Without it, the bot leaves such a match. */
  reportAsServer?(matchId: string, ranks: number[]): Promise<unknown>;
  onState?(state: PlayerState): void;
  onError(error: unknown): void;
}

interface Step {
  /** Stays the same for as long as the step is the right one, so that other news does not restart its wait. */
  name: string;
  afterSeconds: number;
  take(): unknown;
}

const RETRY_SECONDS = 3;
/** How long a bot that has reported waits for the other teams' bots, which may belong to a process that has gone. */
const REPORT_PATIENCE_SECONDS = 120;

const peopleIn = ({ teams = [] }: MatchState): { left: boolean }[] =>
  teams.flatMap(({ players }) => players.filter(({ bot }) => !bot));

/** A simulated player on a real connection. Whatever state it finds itself in, it takes the next step from there. */
export class Bot {
  readonly client: MatchwrightClient;
  private planned: { name: string; timer: NodeJS.Timeout } | null = null;
  private leaving: "after the match" | "now" | null = null;
  private hasSearched = false;
  private failed = false;

  constructor(private readonly plan: BotPlan) {
    this.client = new MatchwrightClient({ url: plan.url, getToken: () => plan.getToken() });
    this.client.on("state", (state) => {
      plan.onState?.(state);
      this.react();
    });
    this.client.on("connection", ({ status, error }) => {
      if (status === "closed") this.react();
      if (error) plan.onError(error);
    });
  }

  get isGone(): boolean {
    return this.client.connection.status === "closed";
  }

  /** In a match that ends only when a person says so. */
  get isWithPerson(): boolean {
    const match = this.client.state?.match;
    return match !== undefined && peopleIn(match).some(({ left }) => !left);
  }

  /** Leaves the queue, ends a match of bots at once, and disconnects. Null calls that off, if it is not too late. */
  retire(when: "after the match" | "now" | null): void {
    if (this.leaving === when) return;
    this.leaving = when;
    this.react();
  }

  private react(): void {
    const { state } = this.client;
    const step = state && !this.isGone ? this.nextStep(state) : null;
    const name = step && `${step.name} ${this.leaving}`;
    if (name === (this.planned?.name ?? null)) return;
    clearTimeout(this.planned?.timer);
    const seconds = Math.max(step?.afterSeconds ?? 0, this.failed ? RETRY_SECONDS : 0);
    this.planned = step && name ? { name, timer: setTimeout(() => void this.take(step), seconds * 1000) } : null;
    this.failed = false;
  }

  private async take(step: Step): Promise<void> {
    const { planned } = this;
    try {
      await step.take();
    } catch (error) {
      // A step that events have overtaken is expected to fail.
      if (this.planned !== planned) return;
      this.failed = true;
      this.plan.onError(error);
    }
    if (this.planned !== planned) return;
    this.planned = null;
    this.react();
  }

  private nextStep(state: PlayerState): Step | null {
    const { client, plan, leaving } = this;
    const { match } = state;
    if (match) {
      this.hasSearched = true;
      return state.status === "in_match" ? this.stepInMatch(match) : this.stepInReadyCheck(match);
    }
    if (state.ticket) {
      this.hasSearched = true;
      const isUnwanted = leaving || state.ticket.queue !== plan.queue;
      return isUnwanted ? { name: "leave", afterSeconds: 0, take: () => client.leave() } : null;
    }
    if (leaving || (plan.once && this.hasSearched)) return { name: "go", afterSeconds: 0, take: () => client.close() };
    if (state.cooldown || state.ban) return null;
    const take = async (): Promise<unknown> => client.search({ queue: plan.queue, ...(await plan.choices()) });
    return { name: "search", afterSeconds: this.about(plan.habits.restSeconds), take };
  }

  private stepInReadyCheck({ id, answer, readyCheckSeconds }: MatchState): Step | null {
    if (answer) return null;
    const { client, plan } = this;
    const take = async (): Promise<void> => {
      const wouldDecline = !this.leaving && plan.random.share() > plan.habits.acceptRate;
      await (wouldDecline && (await (plan.mayDecline?.(id) ?? true)) ? client.decline(id) : client.accept(id));
    };
    const afterSeconds = this.about(Math.min(plan.habits.answerSeconds, readyCheckSeconds / 4));
    return { name: `answer ${id}`, afterSeconds, take };
  }

  private stepInMatch(match: MatchState): Step | null {
    const { client, plan } = this;
    const { id, report, othersReport } = match;
    const leave = (afterSeconds: number): Step => ({
      name: `leave ${id}`,
      afterSeconds,
      take: () => client.leaveMatch(id),
    });
    if (othersReport && !report) {
      return { name: `agree ${id}`, afterSeconds: 0, take: () => client.report(othersReport, id) };
    }
    // The result of a person's match is theirs to say.
    if (peopleIn(match).length > 0) return this.isWithPerson && this.leaving !== "now" ? null : leave(0);
    if (report) return leave(REPORT_PATIENCE_SECONDS);

    const take = (): unknown => {
      if (match.results === "players") return client.report(ranksOf(match), id);
      return plan.reportAsServer ? plan.reportAsServer(id, ranksOf(match)) : client.leaveMatch(id);
    };
    return { name: `finish ${id}`, afterSeconds: this.about(plan.habits.matchSeconds), take };
  }

  private about(seconds: number): number {
    return this.leaving ? 0 : seconds * (0.5 + this.plan.random.share());
  }
}
