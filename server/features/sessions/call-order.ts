/** What a call is about: a session by its id, or one that is yet to be named after its players. */
type Subject = { url: string; id: string } | { url: string; playerIds: string[] };

export interface Turn {
  /** Resolves once every earlier turn that may be about the same session has ended. */
  ready: Promise<unknown>;
  end(): void;
}

function mayBeSame(a: Subject, b: Subject): boolean {
  if (a.url !== b.url) return false;
  if ("id" in a) return "id" in b ? a.id === b.id : b.playerIds.every((playerId) => a.id.includes(playerId));
  return "id" in b && mayBeSame(b, a);
}

/** Keeps this node's calls about one session in the order in which they were asked for. */
export class CallOrder {
  private readonly turns = new Set<{ subject: Subject; ended: Promise<void> }>();

  take(subject: Subject): Turn {
    const earlier = [...this.turns].filter((turn) => mayBeSame(turn.subject, subject));
    let resolve = (): void => {};
    const turn = { subject, ended: new Promise<void>((settle) => (resolve = settle)) };
    this.turns.add(turn);
    return {
      ready: Promise.all(earlier.map(({ ended }) => ended)),
      end: () => {
        this.turns.delete(turn);
        resolve();
      },
    };
  }

  /** Takes its turn at once, and runs the call when that turn has come. */
  async run(subject: Subject, call: () => Promise<void>): Promise<void> {
    const turn = this.take(subject);
    await turn.ready.then(call).finally(turn.end);
  }
}
