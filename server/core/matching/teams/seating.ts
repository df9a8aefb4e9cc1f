/** A search for seats gives up after this many steps, and then answers that there may be some. */
const MOST_STEPS = 300;

/**
 * Whether parties can fill teams, going by their sizes alone. It keeps a search from combining, say, three parties
 * of three for two teams of five.
 */
export class Seating {
  /** Parties by size: those that must be seated, and those that may be. */
  readonly required: number[];
  readonly optional: number[];
  private readonly seated: number[];
  private steps = 0;

  constructor(
    private readonly capacities: readonly number[],
    private readonly needs: readonly number[],
  ) {
    this.required = new Array<number>(Math.max(...capacities) + 1).fill(0);
    this.optional = [...this.required];
    this.seated = capacities.map(() => 0);
  }

  isPossible(): boolean {
    this.steps = 0;
    return this.seatRequired(this.required.length - 1);
  }

  private seatRequired(largest: number): boolean {
    const { required, seated, capacities } = this;
    let size = largest;
    while (size > 1 && required[size] === 0) size--;
    if (size <= 1) return this.fillUp(0, required.length - 1, this.freeSeats() - required[1]!);
    if (++this.steps > MOST_STEPS) return true;

    let possible = false;
    required[size]!--;
    for (let team = 0; team < seated.length && !possible; team++) {
      if (seated[team]! + size > capacities[team]! || this.repeatsPrevious(team)) continue;
      seated[team]! += size;
      possible = this.seatRequired(size);
      seated[team]! -= size;
    }
    required[size]!++;
    return possible;
  }

  private repeatsPrevious(team: number): boolean {
    const { seated, capacities, needs } = this;
    const last = team - 1;
    return (
      team > 0 && seated[team] === seated[last] && capacities[team] === capacities[last] && needs[team] === needs[last]
    );
  }

  private freeSeats(): number {
    let free = 0;
    for (let team = 0; team < this.seated.length; team++) free += this.capacities[team]! - this.seated[team]!;
    return free;
  }

  /** Adds optional parties until solo players can close what is missing. `spare` seats are not owed to required solos. */
  private fillUp(team: number, largest: number, spare: number): boolean {
    const { optional, seated, capacities, needs } = this;
    let missing = 0;
    for (let at = 0; at < seated.length; at++) missing += Math.max(0, needs[at]! - seated[at]!);
    if (missing <= this.required[1]! + optional[1]!) return spare >= 0;
    if (team === seated.length) return false;
    if (++this.steps > MOST_STEPS) return true;

    const room = seated[team]! < needs[team]! ? capacities[team]! - seated[team]! : 0;
    for (let size = Math.min(largest, room, spare); size > 1; size--) {
      if (optional[size] === 0) continue;
      optional[size]!--;
      seated[team]! += size;
      const possible = this.fillUp(team, size, spare - size);
      seated[team]! -= size;
      optional[size]!++;
      if (possible) return true;
    }
    return this.fillUp(team + 1, optional.length - 1, spare);
  }
}
