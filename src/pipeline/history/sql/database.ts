export type Value = string | number | null;

/** One connection. The SQL above it is what SQLite and PostgreSQL share, with `?` for values. */
export interface Database {
  /** Ends a CREATE TABLE whose rows are best stored in the order of their primary key. */
  readonly clustered: string;
  /** Begins a transaction that waits for any other writer's. */
  readonly begin: string;
  all<Row>(sql: string, values?: Value[]): Promise<Row[]>;
  /** Resolves to the number of rows changed. */
  run(sql: string, values?: Value[]): Promise<number>;
  /** Several statements, with no values. */
  script(sql: string): Promise<void>;
  close(): Promise<void>;
}

/** Neither database takes a NUL in text. */
export function storable(value: Value): Value {
  return typeof value === 'string' && value.includes('\0') ? value.replaceAll('\0', '\ufffd') : value;
}

export async function inTransaction(database: Database, work: () => Promise<void>): Promise<void> {
  await database.script(database.begin);
  try {
    await work();
    await database.script('COMMIT');
  } catch (error) {
    // A connection that is lost has rolled back already.
    await database.script('ROLLBACK').catch(() => {});
    throw error;
  }
}

/** Few sizes, so that few statements are prepared. */
const ROWS_PER_STATEMENT = [128, 16, 1];

/** `conflict` follows ON CONFLICT. No two rows may have the same key. */
export async function insert<Row extends { [Name in keyof Row]: Value }>(
  database: Database,
  table: string,
  rows: readonly Row[],
  conflict: string,
): Promise<void> {
  const columns = Object.keys(rows[0] ?? {}) as (keyof Row)[];
  const tuple = `(${columns.map(() => '?').join(',')})`;
  let done = 0;
  for (const size of ROWS_PER_STATEMENT) {
    if (rows.length - done < size) continue;
    const sql = `INSERT INTO ${table} (${columns.join(',')}) VALUES ${Array(size).fill(tuple).join(',')} ON CONFLICT ${conflict}`;
    for (; rows.length - done >= size; done += size) {
      const values: Value[] = [];
      for (const row of rows.slice(done, done + size)) for (const column of columns) values.push(row[column]);
      await database.run(sql, values);
    }
  }
}

/** For ON CONFLICT DO UPDATE SET: these columns take the new row's values. */
export const replacing = (columns: string): string =>
  columns
    .split(' ')
    .map((column) => `${column} = excluded.${column}`)
    .join(', ');
