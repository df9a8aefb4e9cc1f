type Listener = (payload: never) => void;

/** Calls the game's code. Its error is reported as uncaught, and does not leave the client half way through a step. */
export function notify<Payload>(listener: ((payload: Payload) => void) | undefined, payload: Payload): void {
  try {
    listener?.(payload);
  } catch (error) {
    queueMicrotask(() => {
      throw error;
    });
  }
}

export class Emitter<Events> {
  private readonly listeners = new Map<keyof Events, Set<Listener>>();

  on<Name extends keyof Events>(name: Name, listener: (payload: Events[Name]) => void): () => void {
    const listeners = this.listeners.get(name) ?? new Set();
    this.listeners.set(name, listeners.add(listener));
    return () => void listeners.delete(listener);
  }

  emit<Name extends keyof Events>(name: Name, payload: Events[Name]): void {
    for (const listener of [...(this.listeners.get(name) ?? [])]) notify(listener, payload as never);
  }
}
