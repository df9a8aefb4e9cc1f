export interface Difference {
  /** Such as `rules[rating].max`; empty for the whole value. */
  path: string;
  /** Undefined for what was added. */
  before: unknown;
  /** Undefined for what was removed. */
  after: unknown;
}

type Fields = Record<string, unknown>;

function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Every place where two JSON values differ. The order of an object's keys does not count. */
export function differences(before: unknown, after: unknown, path = ""): Difference[] {
  if (isObject(before) && isObject(after)) {
    return compareEntries(new Map(Object.entries(before)), new Map(Object.entries(after)), (key) =>
      path ? `${path}.${key}` : key,
    );
  }
  if (Array.isArray(before) && Array.isArray(after) && [...before, ...after].every(isObject)) {
    return compareLists(before, after, path);
  }
  return JSON.stringify(before) === JSON.stringify(after) ? [] : [{ path, before, after }];
}

function compareEntries(
  before: Map<string, unknown>,
  after: Map<string, unknown>,
  pathOf: (key: string) => string,
): Difference[] {
  const keys = new Set([...before.keys(), ...after.keys()]);
  return [...keys].flatMap((key) => differences(before.get(key), after.get(key), pathOf(key)));
}

/** Items with ids are paired by id, so that removing the first does not show as a change to all the others. */
function compareLists(before: Fields[], after: Fields[], path: string): Difference[] {
  const named = [before, after].every(
    (list) => list.every(({ id }) => typeof id === "string") && new Set(list.map(({ id }) => id)).size === list.length,
  );
  const keyed = (list: Fields[]): Map<string, unknown> =>
    new Map(list.map((item, index) => [String(named ? item.id : index), item]));
  const [old, now] = [keyed(before), keyed(after)];
  const oldOrder = [...old.keys()].filter((key) => now.has(key));
  const newOrder = [...now.keys()].filter((key) => old.has(key));
  const moved = oldOrder.some((key, index) => key !== newOrder[index]);
  return [
    ...compareEntries(old, now, (key) => `${path}[${key}]`),
    ...(moved ? [{ path: `${path} (order)`, before: oldOrder, after: newOrder }] : []),
  ];
}
