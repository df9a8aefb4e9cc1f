import { differences } from "@/components/ui/differences";

// A draft is whatever was typed or imported, so nothing here trusts its shape.

export type Path = readonly (string | number)[];
export type Fields = Record<string, unknown>;

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isSame(a: unknown, b: unknown): boolean {
  return differences(a, b).length === 0;
}

/** As the server writes it in a fault: `rules[0].max`. */
export function pathText(path: Path): string {
  return path.map((key, index) => (typeof key === "number" ? `[${key}]` : index > 0 ? `.${key}` : key)).join("");
}

export function valueAt(root: unknown, path: Path): unknown {
  return path.reduce<unknown>(
    (value, key) =>
      typeof value === "object" && value !== null && Object.hasOwn(value, key) ? (value as Fields)[key] : undefined,
    root,
  );
}

export function listAt(root: unknown, path: Path): unknown[] {
  const value = valueAt(root, path);
  return Array.isArray(value) ? value : [];
}

/** A copy with one value replaced. Undefined removes it, along with any field that this leaves empty. */
export function withValue(root: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  const child = withValue(valueAt(root, [key]), rest, value);
  if (typeof key === "number") {
    const list = Array.isArray(root) ? root : [];
    return child === undefined ? list.toSpliced(key, 1) : list.toSpliced(key, 1, child);
  }
  const fields = { ...(isFields(root) ? root : {}), [key]: child };
  if (child === undefined || (rest.length > 0 && Object.keys(child as object).length === 0)) delete fields[key];
  return fields;
}

/** Whether the form has a place for each team, rule, step and attribute. */
export function fitsForm({ teams, rules, attributes = {} }: Fields): boolean {
  const isList = (list: unknown = []): boolean => Array.isArray(list) && list.every(isFields);
  if (!isList(teams) || !isList(rules) || !isFields(attributes) || !isList(Object.values(attributes))) return false;
  return ((rules ?? []) as Fields[]).every(({ expand }) => isList(expand));
}

/** Both editors' changes since `base`. Where both changed the same value, `mine` stands. */
export function merge(base: unknown, mine: unknown, theirs: unknown): unknown {
  if (isSame(base, mine)) return theirs;
  if (isSame(base, theirs)) return mine;
  if (isFields(mine) && isFields(theirs)) {
    const keys = new Set([...Object.keys(mine), ...Object.keys(theirs)]);
    const merged = [...keys].map((key) => [
      key,
      merge(valueAt(base, [key]), valueAt(mine, [key]), valueAt(theirs, [key])),
    ]);
    return Object.fromEntries(merged.filter(([, value]) => value !== undefined));
  }
  const [oldItems, myItems, theirItems] = [base ?? [], mine, theirs].map(byIdentity);
  if (!oldItems || !myItems || !theirItems) return mine;
  const items = Object.values(merge(oldItems, myItems, theirItems) as Record<string, Fields>);
  return items.sort((a, b) => Number(a.afterSeconds ?? 0) - Number(b.afterSeconds ?? 0));
}

/** A rule is known by its id, a team by its name and a step by its time. */
function byIdentity(list: unknown): Fields | undefined {
  if (!Array.isArray(list) || !list.every(isFields)) return undefined;
  const items = Object.fromEntries(list.map((item) => [`#${item.id ?? item.name ?? item.afterSeconds}`, item]));
  return Object.keys(items).length === list.length ? items : undefined;
}
