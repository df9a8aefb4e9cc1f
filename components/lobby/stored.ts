import { useMemo, useSyncExternalStore } from "react";

const CHANGED = "matchwright:stored";
/** Stands in where the browser refuses storage, for as long as the page is open. */
const unsaved = new Map<string, string | null>();

function readText(key: string): string | null {
  try {
    return unsaved.has(key) ? (unsaved.get(key) ?? null) : localStorage.getItem(key);
  } catch {
    return null;
  }
}

function parse<Value>(text: string | null): Value | null {
  try {
    return JSON.parse(text ?? "null") as Value | null;
  } catch {
    return null;
  }
}

function subscribe(onChange: () => void): () => void {
  const events = ["storage", CHANGED];
  for (const event of events) addEventListener(event, onChange);
  return () => events.forEach((event) => removeEventListener(event, onChange));
}

/** A value that outlives a reload, and is the same in all of a browser's tabs. */
export class Stored<Value> {
  readonly key: string;

  constructor(name: string) {
    this.key = `matchwright.lobby.${name}`;
  }

  get(): Value | null {
    return parse(readText(this.key));
  }

  set(value: Value | null): void {
    const text = value === null ? null : JSON.stringify(value);
    try {
      if (text === null) localStorage.removeItem(this.key);
      else localStorage.setItem(this.key, text);
    } catch {
      unsaved.set(this.key, text);
    }
    dispatchEvent(new Event(CHANGED));
  }
}

export function useStored<Value>({ key }: Stored<Value>): Value | null {
  const text = useSyncExternalStore(
    subscribe,
    () => readText(key),
    () => null,
  );
  return useMemo(() => parse<Value>(text), [text]);
}
