import type { Pool } from "../matching/pool";
import type { Group } from "./rule-type";
import { Codes } from "./ticket-values";

interface PingLimits {
  enabled: boolean;
  max: number;
  maxSpread?: number;
}

interface NamedRegion {
  name: string;
  region: number;
}

const BITS = 32;
const EVERY_REGION = -1;
const NONE = -1;
/** Ranks a region that one more player has not measured below any that they have. */
const UNMEASURED_MS = 1e9;

/** For each ticket, the regions that its own wait allows, with its players' highest and lowest ping to each. */
export class RegionTable {
  /** A bit for each allowed region. With more than 32 regions several share a bit, and a mask can only rule out. */
  readonly masks: Int32Array;
  /** True when a shared bit is all that it takes. */
  readonly masksDecide: boolean;

  private readonly limitsSpread: boolean;
  private readonly names: string[];
  private readonly firstEntry: Int32Array;
  private region: Int32Array;
  private highestMs: Float64Array;
  /** Kept only where it can matter: for a party, under a `maxSpread`. */
  private readonly lowestMs = new Map<number, number>();
  private entries = 0;
  private chosenScore = 0;

  constructor(
    private readonly stages: readonly PingLimits[],
    private readonly pool: Pool,
  ) {
    this.limitsSpread = stages.some(({ maxSpread }) => maxSpread !== undefined);
    this.masks = new Int32Array(pool.count);
    this.firstEntry = new Int32Array(pool.count + 1);
    this.region = new Int32Array(pool.count * 3);
    this.highestMs = new Float64Array(pool.count * 3);
    const regions = new Codes<string>();
    // Tickets nearly always list their regions in one order, so the last name seen at a position saves a look-up.
    const usual: NamedRegion[] = [];
    for (let ticket = 0; ticket < pool.count; ticket++) this.addTicket(ticket, regions, usual);
    this.names = regions.values();
    this.masksDecide = regions.count <= BITS && !this.limitsSpread;
  }

  serves(group: Group): boolean {
    if (this.sharedMask(group) === 0) return false;
    return this.masksDecide || this.choose(group) !== NONE || group.every((ticket) => !this.limitsOf(ticket).enabled);
  }

  /** The allowed region with the lowest worst ping. */
  bestRegion(group: Group): string | null {
    const mask = this.sharedMask(group);
    const isOnlyChoice = this.masksDecide && mask !== 0 && (mask & (mask - 1)) === 0;
    const region = isOnlyChoice ? 31 - Math.clz32(mask) : this.choose(group);
    return region === NONE ? null : this.names[region]!;
  }

  worstPingMs(group: Group): number {
    return this.choose(group) === NONE ? 0 : this.chosenScore % UNMEASURED_MS;
  }

  private limitsOf(ticket: number): PingLimits {
    return this.stages[this.pool.ownStage[ticket]!]!;
  }

  private addTicket(ticket: number, regions: Codes<string>, usual: NamedRegion[]): void {
    const { players, firstPlayer } = this.pool;
    const limits = this.limitsOf(ticket);
    const max = limits.enabled ? limits.max : Number.MAX_VALUE;
    const maxSpread = (limits.enabled ? limits.maxSpread : undefined) ?? Infinity;
    const first = firstPlayer[ticket]!;
    const end = firstPlayer[ticket + 1]!;
    const { latencies } = players[first]!;
    let mask = 0;
    let position = -1;
    for (const name in latencies) {
      position++;
      let highest = latencies[name]!;
      if (highest > max) continue;
      let lowest = highest;
      for (let at = first + 1; at < end; at++) {
        const ping = players[at]!.latencies[name] ?? Infinity;
        highest = Math.max(highest, ping);
        lowest = Math.min(lowest, ping);
      }
      if (highest > max || highest - lowest > maxSpread) continue;
      if (usual[position]?.name !== name) usual[position] = { name, region: regions.of(name) };
      const { region } = usual[position]!;
      mask |= 1 << (region % BITS);
      this.addEntry(region, highest, lowest);
    }
    this.masks[ticket] = limits.enabled ? mask : EVERY_REGION;
    this.firstEntry[ticket + 1] = this.entries;
  }

  private addEntry(region: number, highestMs: number, lowestMs: number): void {
    if (this.entries === this.region.length) {
      const { region: oldRegions, highestMs: oldPings } = this;
      (this.region = new Int32Array(oldRegions.length * 2)).set(oldRegions);
      (this.highestMs = new Float64Array(oldPings.length * 2)).set(oldPings);
    }
    this.region[this.entries] = region;
    this.highestMs[this.entries] = highestMs;
    if (this.limitsSpread && lowestMs < highestMs) this.lowestMs.set(this.entries, lowestMs);
    this.entries++;
  }

  private sharedMask(group: Group): number {
    let mask = EVERY_REGION;
    for (let at = 0; at < group.length; at++) mask &= this.masks[group[at]!]!;
    return mask;
  }

  private choose(group: Group): number {
    const mask = this.sharedMask(group);
    let best = NONE;
    let bestScore = Infinity;
    for (let at = 0; at < group.length; at++) {
      const lead = group[at]!;
      for (let entry = this.firstEntry[lead]!; entry < this.firstEntry[lead + 1]!; entry++) {
        const region = this.region[entry]!;
        const score = mask & (1 << (region % BITS)) ? this.score(group, region) : Infinity;
        if (score < bestScore) {
          best = region;
          bestScore = score;
        }
      }
      // A ticket that the rule binds lists every region that could do.
      if (this.limitsOf(lead).enabled) break;
    }
    this.chosenScore = bestScore;
    return best;
  }

  /** The group's worst ping to a region, or Infinity if the region is not allowed. */
  private score(group: Group, region: number): number {
    let highest = 0;
    let lowest = Infinity;
    let maxSpread = Infinity;
    let unmeasured = 0;
    for (let at = 0; at < group.length; at++) {
      const ticket = group[at]!;
      const limits = this.limitsOf(ticket);
      const end = this.firstEntry[ticket + 1]!;
      let entry = this.firstEntry[ticket]!;
      while (entry < end && this.region[entry] !== region) entry++;
      if (entry === end) {
        if (limits.enabled) return Infinity;
        unmeasured++;
        continue;
      }
      highest = Math.max(highest, this.highestMs[entry]!);
      if (this.limitsSpread) lowest = Math.min(lowest, this.lowestMs.get(entry) ?? this.highestMs[entry]!);
      if (limits.enabled && limits.maxSpread !== undefined) maxSpread = Math.min(maxSpread, limits.maxSpread);
    }
    if (maxSpread < Infinity && (unmeasured > 0 || highest - lowest > maxSpread)) return Infinity;
    return highest + unmeasured * UNMEASURED_MS;
  }
}
