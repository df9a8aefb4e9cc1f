/** A binary heap of whole numbers, earliest time first. */
export class EventHeap {
  private readonly times: number[] = [];
  private readonly events: number[] = [];
  private size = 0;

  clear(): void {
    this.size = 0;
  }

  nextTime(): number {
    return this.size > 0 ? this.times[0]! : Infinity;
  }

  push(time: number, event: number): void {
    const { times, events } = this;
    let at = this.size++;
    for (let above = (at - 1) >> 1; at > 0 && times[above]! > time; at = above, above = (at - 1) >> 1) {
      times[at] = times[above]!;
      events[at] = events[above]!;
    }
    times[at] = time;
    events[at] = event;
  }

  pop(): number {
    const { times, events } = this;
    const first = events[0]!;
    const size = --this.size;
    const time = times[size]!;
    let at = 0;
    for (let below = 1; below < size; at = below, below = 2 * at + 1) {
      if (below + 1 < size && times[below + 1]! < times[below]!) below++;
      if (times[below]! >= time) break;
      times[at] = times[below]!;
      events[at] = events[below]!;
    }
    times[at] = time;
    events[at] = events[size]!;
    return first;
  }
}
