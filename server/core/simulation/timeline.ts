/** Things that happen at known times, taken in order. Those that no longer matter are stepped over. */
export class Timeline<T> {
  private next = 0;

  constructor(
    private readonly sorted: readonly T[],
    private readonly timeOf: (item: T) => number,
    private readonly isOver: (item: T) => boolean,
  ) {}

  /** Infinity when nothing is left. */
  nextAtMs(): number {
    while (this.next < this.sorted.length && this.isOver(this.sorted[this.next]!)) this.next++;
    return this.next < this.sorted.length ? this.timeOf(this.sorted[this.next]!) : Infinity;
  }

  takeUntil(nowMs: number, take: (item: T) => void): void {
    while (this.nextAtMs() <= nowMs) take(this.sorted[this.next++]!);
  }
}
