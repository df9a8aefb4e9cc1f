/** Runs asynchronous jobs one after another. A job that fails does not stop the next. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  take<T>(job: () => T | Promise<T>): Promise<T> {
    const turn = this.last.then(job);
    this.last = turn.catch(() => {});
    return turn;
  }
}
