import type { Group, Quota } from "../../rules/rule-type";
import { countIn, type Quotas } from "./quotas";

/** A quota is rare if it is enough for less than this share of the players, and scarce below the second. */
const RARE_BELOW = 0.9;
const SCARCE_BELOW = 1.25;

interface Stock {
  quota: Quota;
  /** How many matches the free tickets bring enough for. */
  matches: number;
  left: number;
}

/** How much some free tickets bring to each quota, at each stage that a match among them can have. */
export class Supply {
  /** True once the free tickets can make no match, for lack of some role. */
  hasRunOut = false;

  private readonly byStage: Stock[][];
  private readonly teams: number;
  /** How many matches the players would make if there were no quotas. */
  private readonly matches: number;

  constructor(
    quotas: Quotas,
    readonly tickets: Group,
  ) {
    const { layout, sizes, stages, stage } = quotas.judge.pool;
    this.teams = layout.teams.length;
    this.matches = tickets.reduce((sum, ticket) => sum + sizes[ticket]!, 0) / layout.maxPlayers;
    this.byStage = stages
      .filter((at) => tickets.some((ticket) => stage[ticket] === at))
      .map((at) => quotas.at(at).map((quota) => ({ quota, matches: 0, left: countIn(quota, tickets) })));
    this.take([]);
  }

  take(members: Group): void {
    for (const stocks of this.byStage) {
      for (const stock of stocks) {
        stock.left -= countIn(stock.quota, members);
        stock.matches = stock.left / (stock.quota.least * this.teams);
      }
    }
    this.hasRunOut = this.byStage.every((stocks) => stocks.some(({ matches }) => matches < 1));
  }

  scarce(): Quota[] {
    const stocks = this.byStage.flat().filter(({ matches }) => matches < SCARCE_BELOW * this.matches);
    return stocks.sort((a, b) => a.matches - b.matches).map(({ quota }) => quota);
  }

  /** The places of the tickets that bring the rarest quota, so that every match holds one. Null if none is rare. */
  placesOfRarest(): number[] | null {
    const rarest: Quota[] = [];
    for (const stocks of this.byStage) {
      const fewest = Math.min(...stocks.map(({ matches }) => matches));
      if (fewest >= RARE_BELOW * this.matches) return null;
      if (fewest >= 1) rarest.push(stocks.find(({ matches }) => matches === fewest)!.quota);
    }
    const places: number[] = [];
    this.tickets.forEach((ticket, place) => {
      if (rarest.some(({ counts }) => counts[ticket]! > 0)) places.push(place);
    });
    return places;
  }
}
