import { LIMITS } from "@/client/limits";
import { invalid } from "./refusal";

/** PostgreSQL's text and jsonb hold neither NUL nor half of a surrogate pair. */
const UNSTORABLE = /[\0\p{Surrogate}]/u;

function faultOf(value: unknown, depth: number, opaque: boolean): string | null {
  if (typeof value === "string") return !opaque && UNSTORABLE.test(value) ? "must be valid text without NUL" : null;
  if (typeof value === "number") return Number.isFinite(value) ? null : "must be a finite number";
  if (typeof value !== "object" || value === null) return null;
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return "must be JSON, not binary data";
  return depth >= LIMITS.nestingDepth ? `may be nested at most ${LIMITS.nestingDepth} levels deep` : null;
}

/**
 * Refuses what no schema should have to think about: deep nesting, binary data, `__proto__` and unstorable text.
 * The top-level fields in `opaqueFields` are stored as serialised JSON, so any text and any key is fine inside them.
 */
export function checkPayload(payload: unknown, opaqueFields: readonly string[] = []): void {
  const path: PropertyKey[] = [];
  const visit = (value: unknown, opaque: boolean): void => {
    const message = faultOf(value, path.length, opaque);
    if (message) throw invalid([{ path: path.slice(0, 4), message }]);
    if (typeof value !== "object" || value === null) return;
    for (const [key, item] of Object.entries(value)) {
      if (!opaque && (key === "__proto__" || UNSTORABLE.test(key))) {
        throw invalid([{ path, message: `${JSON.stringify(key.slice(0, 64))} cannot be used as a key` }]);
      }
      path.push(Array.isArray(value) ? Number(key) : key);
      visit(item, opaque || (path.length === 1 && opaqueFields.includes(key)));
      path.pop();
    }
  };
  visit(payload, false);
}
