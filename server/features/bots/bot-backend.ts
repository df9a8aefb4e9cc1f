import { SYSTEM } from "@/server/core/actor";
import type { Foundation } from "@/server/features/play/foundation";
import type { Choices } from "@/server/features/play/store/rows";
import type { BotPlan } from "./bot";
import { bySource, type Persona, type Venue } from "./personas";

export type BotBackendDeps = Pick<
  Foundation,
  "database" | "catalog" | "cluster" | "players" | "tokens" | "matches" | "localUrl" | "log" | "clock"
>;

const TOKEN_MINUTES = 24 * 60;

/** What the server does for its own bots, in the place of a game's backend. */
export class BotBackend {
  private regions: string[] = [];

  constructor(private readonly deps: BotBackendDeps) {}

  async reloadRegions(): Promise<void> {
    const rows = await this.deps.database.prisma.region.findMany({ orderBy: { id: "asc" } });
    this.regions = rows.map(({ id }) => id);
  }

  venue(queue: string): Venue {
    return { config: this.deps.catalog.get(queue).config, regions: this.regions };
  }

  /** Creates or updates a bot's player, and resolves to what goes on its ticket. */
  async dress({ id, name, queue }: { id: string; name: string; queue: string }, persona: Persona): Promise<Choices> {
    const venue = this.venue(queue);
    const ratings = { [queue]: { rating: persona.rating } };
    const attributes = bySource(venue, persona, "profile");
    await this.deps.players.save(SYSTEM, id, { name, kind: "bot", attributes, ratings });
    return { attributes: bySource(venue, persona, "player"), latencies: persona.latencies };
  }

  async token(id: string): Promise<string> {
    return (await this.deps.tokens.mint(id, TOKEN_MINUTES)).token;
  }

  /** The parts of a plan that all the server's bots share. */
  planFor(id: string): Pick<BotPlan, "url" | "mayDecline" | "reportAsServer" | "onError"> {
    const { localUrl, matches, log } = this.deps;
    return {
      url: localUrl,
      mayDecline: (matchId) => this.mayDecline(id, matchId),
      reportAsServer: (matchId, ranks) => matches.reportAsServer(matchId, ranks),
      onError: (error) => log.debug({ err: error, playerId: id }, "A bot's step failed"),
    };
  }

  /** A bot never declines a person's match, and others once a day at most, lest cooldowns leave no bot to play. */
  private async mayDecline(id: string, matchId: string): Promise<boolean> {
    const dayAgo = new Date(this.deps.clock.now().getTime() - 24 * 3600 * 1000);
    const { rowCount } = await this.deps.database.pool.query(
      `SELECT FROM seats WHERE "matchId" = $1 AND NOT bot
       UNION ALL SELECT FROM punishments WHERE "playerId" = $2 AND "createdAt" > $3 LIMIT 1`,
      [matchId, id, dayAgo],
    );
    return rowCount === 0;
  }
}
