import { invalid, type Refusal } from "@/server/core/refusal";

/** A WHERE clause and its parameters, built up filter by filter. Values reach the SQL only as parameters. */
export class Conditions {
  readonly values: unknown[] = [];
  private readonly parts: string[] = [];

  parameter(value: unknown): string {
    return `$${this.values.push(value)}`;
  }

  /** Does nothing for a filter that was not given. */
  add(value: unknown, condition: (parameter: string) => string): this {
    if (value !== undefined && value !== null) this.parts.push(condition(this.parameter(value)));
    return this;
  }

  toString(): string {
    return this.parts.join(" AND ") || "true";
  }
}

export interface TimeRange {
  from?: string;
  to?: string;
}

export const badCursor = (): Refusal =>
  invalid([{ path: ["cursor"], message: "must be the nextCursor of the page before, under the same filters" }]);

export const timeCursor = ({ id, createdAt }: { id: string; createdAt: string }): string =>
  `${Date.parse(createdAt)}_${id}`;

/** Limits a newest-first list to a range of time, and to what follows a `timeCursor`. */
export function addTimes(
  where: Conditions,
  columns: { at: string; id: string },
  { from, to, cursor }: TimeRange & { cursor?: string | null },
): void {
  where.add(from, (at) => `${columns.at} >= ${at}`).add(to, (at) => `${columns.at} < ${at}`);
  if (!cursor) return;
  const [, atMs, id] = /^(\d{1,13})_(.+)$/.exec(cursor) ?? [];
  if (!id) throw badCursor();
  where.add(
    new Date(Number(atMs)),
    (at) => `${columns.at} <= ${at} AND (${columns.at} < ${at} OR ${columns.id} < ${where.parameter(id)})`,
  );
}
