import { JSONPathEnvironment, type JSONValue } from "json-p3";
import { LIMITS } from "@/client/limits";
import type { Json } from "@/client/values";

// RFC 9535 has no scripts. Its regular expressions go too, since one of them could stall the server.
const jsonPath = new JSONPathEnvironment({ maxRecursionDepth: LIMITS.nestingDepth + 2 });
jsonPath.functionRegister.delete("match");
jsonPath.functionRegister.delete("search");

/** A long path can do more with each value that it reads, so a read counts once for every so many characters. */
const CHARACTERS_PER_STEP = 64;
/** Even the smallest event may give this many values. */
const FEW_VALUES = 64;

/** `score` is short for `$.score`. */
const rooted = (path: string): string => (path.startsWith("$") ? path : `$.${path}`);

export function pathProblem(path: string): string | null {
  // Each further descent multiplies the work.
  if (path.split("..").length > 2) return "may use .. only once";
  try {
    jsonPath.compile(rooted(path));
    return null;
  } catch (error) {
    return `must be a JSONPath such as $.score (${(error as Error).message})`;
  }
}

/**
 * One event's data, and the work that one metric's paths may still do on it. Nested filters and repeated selectors
 * multiply a path's work without end, so the allowance grows only in proportion to the event's size.
 */
export class MeteredData {
  private steps = 0;
  private knownBytes: number | undefined;

  constructor(readonly data: Json) {}

  get bytes(): number {
    return (this.knownBytes ??= Buffer.byteLength(JSON.stringify(this.data)));
  }

  /** The data behind proxies that count every read. That covers comparisons and functions as well as selectors. */
  view(stepsPerRead: number): unknown {
    const wrap = (value: unknown): unknown =>
      typeof value === "object" && value !== null ? new Proxy(value, counting) : value;
    const counting: ProxyHandler<object> = {
      get: (target, key) => {
        this.spend(stepsPerRead);
        return wrap(Reflect.get(target, key));
      },
      ownKeys: (target) => {
        const keys = Reflect.ownKeys(target);
        this.spend(keys.length * stepsPerRead);
        return keys;
      },
    };
    return wrap(this.data);
  }

  private spend(steps: number): void {
    this.steps += steps;
    if (this.steps <= LIMITS.pathStepsPerEvent) return;
    const most = LIMITS.pathStepsPerEvent + LIMITS.pathStepsPerEventByte * this.bytes;
    if (this.steps > most) throw new Error(`Its paths take more than ${most} steps on an event of ${this.bytes} bytes`);
  }
}

/** Gives the values that a path picks, or throws if that is too much work. */
export function pickerOf(path: string): (event: MeteredData) => unknown[] {
  const query = jsonPath.compile(rooted(path));
  // Names and indexes alone read one value each, and need no counting.
  if (query.singularQuery()) return ({ data }) => query.query(data as JSONValue).values();
  const stepsPerRead = Math.ceil(path.length / CHARACTERS_PER_STEP);
  return (event) => {
    const values = query.query(event.view(stepsPerRead) as JSONValue).values();
    if (values.length <= FEW_VALUES || values.length <= event.bytes) return values;
    throw new Error(`A path picks ${values.length} values from an event of ${event.bytes} bytes`);
  };
}
