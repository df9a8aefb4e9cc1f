type Column<Row> = keyof Row & string;

export interface TableShape<Row> {
  name: string;
  key: readonly [Column<Row>, Column<Row>?];
  dates?: readonly Column<Row>[];
  /** Rows can be listed by this column, which never changes. */
  groupBy?: Column<Row>;
}

export interface Statement {
  /** Takes the name of the parameter that carries `rows` as JSON. */
  sql(parameter: string): string;
  rows: object[];
}

const joinKey = (first: string, second?: string): string => (second === undefined ? first : `${first} ${second}`);
const quoted = (column: string): string => `"${column}"`;

/** The loaded rows of one table, and what has been done to them, so that all of it can be written with set-based SQL. */
export class Table<Row extends object> {
  private readonly rows = new Map<string, Row>();
  private readonly groups = new Map<unknown, Row[]>();
  private readonly inserted = new Set<Row>();
  private readonly updated = new Set<Row>();
  private readonly deleted = new Set<Row>();
  private readonly updatedColumns = new Set<Column<Row>>();

  /** `beforeChange` hears of each change first, and may throw to prevent it. */
  constructor(
    private readonly shape: TableShape<Row>,
    private readonly beforeChange: (row: Row, patch?: Partial<Row>) => void,
  ) {}

  /** Takes rows as PostgreSQL wrote them to JSON. */
  load(rows: Record<string, unknown>[] | null): void {
    for (const row of rows ?? []) {
      for (const column of this.shape.dates ?? []) {
        if (row[column] !== null) row[column] = new Date(row[column] as string);
      }
      this.index(row as Row);
    }
  }

  get(first: string | null, second?: string): Readonly<Row> | undefined {
    return first === null ? undefined : this.rows.get(joinKey(first, second));
  }

  all(): Iterable<Readonly<Row>> {
    return this.rows.values();
  }

  of(group: string): readonly Readonly<Row>[] {
    return this.groups.get(group) ?? [];
  }

  insert(row: Row): Readonly<Row> {
    this.beforeChange(row);
    this.index(row);
    const replaced = [...this.deleted].find((gone) => this.keyOf(gone) === this.keyOf(row));
    if (!replaced) {
      this.inserted.add(row);
      return row;
    }
    // The statements run as one and cannot see each other, so a delete followed by an insert has to be an update.
    this.deleted.delete(replaced);
    return this.update(row, row);
  }

  update(row: Row, patch: Partial<Row>): Readonly<Row> {
    this.beforeChange(row, patch);
    Object.assign(row, patch);
    if (this.inserted.has(row)) return row;
    this.updated.add(row);
    for (const column of Object.keys(patch)) this.updatedColumns.add(column as Column<Row>);
    return row;
  }

  delete(row: Row): void {
    this.beforeChange(row);
    this.rows.delete(this.keyOf(row));
    const { groupBy } = this.shape;
    if (groupBy) this.groups.set(row[groupBy], this.groups.get(row[groupBy])?.filter((other) => other !== row) ?? []);
    this.updated.delete(row);
    if (!this.inserted.delete(row)) this.deleted.add(row);
  }

  /** The new rows, and the updated ones unless no update in the batch set this column. */
  changed(column: Column<Row>): Readonly<Row>[] {
    return [...this.inserted, ...(this.updatedColumns.has(column) ? this.updated : [])];
  }

  statements(): Statement[] {
    const { name } = this.shape;
    const key = this.shape.key.filter((column) => column !== undefined);
    const given = (parameter: string): string => `json_populate_recordset(NULL::${name}, ${parameter}::json) AS given`;
    const sameKey = key.map((column) => `${name}.${quoted(column)} = given.${quoted(column)}`).join(" AND ");
    const columns = [...this.updatedColumns];
    const assignments = columns.map((column) => `${quoted(column)} = given.${quoted(column)}`).join(", ");
    const statements: Statement[] = [
      { sql: (parameter) => `INSERT INTO ${name} SELECT * FROM ${given(parameter)}`, rows: [...this.inserted] },
      {
        sql: (parameter) => `UPDATE ${name} SET ${assignments} FROM ${given(parameter)} WHERE ${sameKey}`,
        rows: pick(this.updated, [...key, ...columns]),
      },
      {
        sql: (parameter) => `DELETE FROM ${name} USING ${given(parameter)} WHERE ${sameKey}`,
        rows: pick(this.deleted, key),
      },
    ];
    return statements.filter(({ rows }) => rows.length > 0);
  }

  private keyOf(row: Row): string {
    const [first, second] = this.shape.key;
    return joinKey(row[first] as string, second && (row[second] as string));
  }

  private index(row: Row): void {
    this.rows.set(this.keyOf(row), row);
    const { groupBy } = this.shape;
    if (!groupBy) return;
    const group = this.groups.get(row[groupBy]);
    if (group) group.push(row);
    else this.groups.set(row[groupBy], [row]);
  }
}

function pick<Row>(rows: Iterable<Row>, columns: readonly Column<Row>[]): Partial<Row>[] {
  return Array.from(rows, (row) => {
    const part: Partial<Row> = {};
    for (const column of columns) part[column] = row[column];
    return part;
  });
}
