import type { TicketQuotas } from "@/server/core/matching/eligibility";

/**
 * What the waiting tickets bring to a queue's quotas, such as its role slots. While a role is scarce the other players
 * pile up, and these totals spare a simulation from reading them all in passes that cannot make a match.
 */
export class QuotaTotals {
  /** By stage, then by quota. */
  private readonly sums: Map<string, { least: number; players: number; tickets: number }>[] = [];
  private tickets = 0;

  constructor(private readonly teams: number) {}

  count(ticketQuotas: TicketQuotas, sign: 1 | -1): void {
    this.tickets += sign;
    ticketQuotas.forEach((quotas, stage) => {
      const sums = (this.sums[stage] ??= new Map());
      for (const { name, least, counts } of quotas) {
        const { players = 0, tickets = 0 } = sums.get(name) ?? {};
        sums.set(name, { least, players: players + sign * counts[0]!, tickets: tickets + sign });
      }
    });
  }

  /** Some quotas are listed only for the tickets that make them matter. Their sums are incomplete, and prove nothing. */
  isEnough(): boolean {
    return this.sums.some((sums) =>
      [...sums.values()].every(
        ({ least, players, tickets }) => tickets < this.tickets || players >= least * this.teams,
      ),
    );
  }
}
