/** A seeded source of chance, so that a seed always gives the same draws. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = seed | 0;
  }

  /** Between 0 and 1, and never either: a counter, scrambled by MurmurHash3's finaliser. */
  share(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  }

  normal(mean: number, deviation: number): number {
    return mean + deviation * Math.sqrt(-2 * Math.log(this.share())) * Math.cos(2 * Math.PI * this.share());
  }

  exponential(mean: number): number {
    return -mean * Math.log(this.share());
  }

  pick<T>(items: readonly T[]): T {
    return items[Math.floor(this.share() * items.length)]!;
  }

  /** Picks early items more often: of three, about 58%, 24% and 18% of the time. */
  pickEarly<T>(items: readonly T[]): T {
    return items[Math.floor(this.share() ** 2 * items.length)]!;
  }
}

/** FNV-1a, with the high bits folded down. */
export function hashText(text: string, seed: number): number {
  let hash = seed ^ 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash ^ (hash >>> 15);
}
