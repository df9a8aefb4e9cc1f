/** A chore rests this many times as long as it took, so that it slows down rather than crowd out a large pool. */
const REST_FACTOR = 10;

/** When a recurring chore is next due. */
export class Schedule {
  private dueAt = 0;

  constructor(private readonly everyMs: number) {}

  get due(): boolean {
    return performance.now() >= this.dueAt;
  }

  hurry(): void {
    this.dueAt = 0;
  }

  async time<T>(chore: () => Promise<T>): Promise<T> {
    const startedAt = performance.now();
    this.dueAt = Infinity;
    try {
      return await chore();
    } finally {
      // A `hurry` that came during the chore still holds.
      const restMs = Math.max(this.everyMs, (performance.now() - startedAt) * REST_FACTOR);
      this.dueAt = Math.min(this.dueAt, startedAt + restMs);
    }
  }
}
