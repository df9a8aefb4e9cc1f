import { matchSize } from "@/server/core/queue-config";
import { Random } from "@/server/core/random";
import { rematchSeconds } from "@/server/features/matcher/pool-rows";
import type { TicketRow } from "@/server/features/play/store/rows";
import { attributesOn } from "@/server/features/play/tickets/authors";
import { Bot, type BotPlan, type Habits } from "./bot";
import type { BotBackend, BotBackendDeps } from "./bot-backend";
import { botName, lookalike } from "./personas";

type Waiting = Pick<TicketRow, "id" | "queueId" | "status" | "players" | "madeBy">;

interface Escort {
  bots: Bot[];
  /** When to give up on these bots and call others. */
  untilMs: number;
  attempts: number;
}

const ID_PREFIX = "bot.companion.";
const MOST_COMPANIONS = 500;
const IDS = Array.from({ length: MOST_COMPANIONS }, (_, index) => `${ID_PREFIX}${index + 1}`);
const MOST_TICKETS = 100;
const PATIENCE_MS = 3000;
const LONGEST_PATIENCE_MS = 60_000;
const HABITS: Habits = { acceptRate: 1, answerSeconds: 0.8, matchSeconds: 2, restSeconds: 0 };

/** In the demo, fills each waiting person's match with bots made to suit them. */
export class Companions {
  private readonly bots = new Map<string, Bot>();
  private readonly escorts = new Map<string, Escort>();
  private readonly random = new Random(1);
  private resumed = false;

  constructor(
    private readonly backend: BotBackend,
    private readonly deps: Pick<BotBackendDeps, "database" | "catalog" | "clock">,
  ) {}

  async attend(): Promise<void> {
    if (!this.resumed) await this.resume();
    for (const [id, bot] of this.bots) if (bot.isGone) this.bots.delete(id);
    const tickets = await this.peopleInQueues();
    for (const [ticketId, escort] of this.escorts) {
      if (tickets.some(({ id }) => id === ticketId)) continue;
      dismiss(escort);
      this.escorts.delete(ticketId);
    }
    for (const ticket of tickets) {
      const escort = this.escorts.get(ticket.id);
      if (ticket.status !== "waiting" || this.deps.catalog.find(ticket.queueId)?.config.paused !== false) continue;
      if (escort && performance.now() < escort.untilMs) continue;
      // The first bots may have been matched with others. Or no bot can help, so each try waits longer.
      if (escort) dismiss(escort);
      const attempts = (escort?.attempts ?? 0) + 1;
      const untilMs = performance.now() + Math.min(LONGEST_PATIENCE_MS, PATIENCE_MS * attempts);
      this.escorts.set(ticket.id, { bots: await this.summon(ticket), untilMs, attempts });
    }
  }

  disconnect(): void {
    for (const bot of this.bots.values()) bot.client.close();
  }

  /** A ticket with a filter, such as a private code, waits for somebody in particular. */
  private async peopleInQueues(): Promise<Waiting[]> {
    const { rows } = await this.deps.database.pool.query<Waiting>(
      `SELECT id, "queueId", status, players, "madeBy" FROM tickets
       WHERE (status = 'waiting' AND "graceEndsAt" IS NULL AND filters = '{}' AND players @> '[{"bot": false}]')
          OR (id = ANY($1) AND status = 'proposed')
       ORDER BY since LIMIT $2`,
      [[...this.escorts.keys()], MOST_TICKETS],
    );
    return rows;
  }

  /** Companions whom a restart caught in a queue or a match come back to finish it. */
  private async resume(): Promise<void> {
    const busy = [{ matchId: { not: null } }, { ticketId: { not: null } }];
    const rows = await this.deps.database.prisma.player.findMany({ where: { id: { in: IDS }, OR: busy } });
    for (const { id } of rows) this.start(id, { queue: "", choices: () => ({}) }).retire("after the match");
    this.resumed = true;
  }

  private async summon(ticket: Waiting): Promise<Bot[]> {
    const { queueId: queue, players } = ticket;
    const venue = this.backend.venue(queue);
    const people = players.map((player) => {
      const { rating, latencies } = player;
      return { rating, latencies, attributes: attributesOn(venue.config, ticket, player) };
    });
    const unfit = await this.unfitFor(ticket);
    const free = IDS.filter((id) => !this.bots.has(id) && !unfit.has(id));
    const dressed = free.slice(0, matchSize(venue.config).max - players.length).map(async (id) => {
      const name = botName(IDS.indexOf(id) * 7);
      // Patience would hold out for a closer rating, and keep the person waiting.
      const persona = lookalike(venue, people, this.random, { sameRating: venue.config.patience !== undefined });
      return { id, choices: await this.backend.dress({ id, name, queue }, persona) };
    });
    return (await Promise.all(dressed)).map(({ id, choices }) => this.start(id, { queue, choices: () => choices }));
  }

  /** Those who are punished or blocked, or whom a `noRematch` rule would keep away. */
  private async unfitFor({ queueId, players }: Waiting): Promise<Set<string>> {
    const { config } = this.backend.venue(queueId);
    const seconds = rematchSeconds(config);
    const playedSince = new Date(this.deps.clock.now().getTime() - (seconds + config.maxMatchSeconds) * 1000);
    const { rows } = await this.deps.database.pool.query<{ playerId: string }>(
      `SELECT "playerId" FROM punishments WHERE "playerId" = ANY($1) AND "endedAt" IS NULL
       UNION SELECT "playerId" FROM seats WHERE "playerId" = ANY($1) AND "createdAt" > $2`,
      [IDS, seconds > 0 ? playedSince : null],
    );
    return new Set([...rows.map(({ playerId }) => playerId), ...players.flatMap(({ blocked }) => blocked)]);
  }

  private start(id: string, search: Pick<BotPlan, "queue" | "choices">): Bot {
    const { backend, random } = this;
    const getToken = (): Promise<string> => backend.token(id);
    const bot = new Bot({ ...backend.planFor(id), ...search, habits: HABITS, random, getToken, once: true });
    this.bots.set(id, bot);
    return bot;
  }
}

function dismiss({ bots }: Escort): void {
  for (const bot of bots) bot.retire("after the match");
}
