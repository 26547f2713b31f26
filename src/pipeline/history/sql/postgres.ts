import pg from 'pg';
import { type Database, storable, type Value } from './database.ts';

const CONNECT_MS = 5000;
const STATEMENT_MS = 60_000;
/** Any number that no other program on the database locks. */
const WRITER_LOCK = 1_621_162;

function numbered(sql: string): string {
  let count = 0;
  return sql.replaceAll('?', () => `$${++count}`);
}

export async function openPostgres(url: string, onLost: () => void): Promise<Database> {
  const client = new pg.Client({
    connectionString: url,
    application_name: 'trapline',
    connectionTimeoutMillis: CONNECT_MS,
    query_timeout: STATEMENT_MS + CONNECT_MS,
    keepAlive: true,
  });
  // Times and counts are far below 2^53.
  for (const type of [pg.types.builtins.INT8, pg.types.builtins.NUMERIC]) client.setTypeParser(type, Number);
  client.on('error', onLost);
  await client.connect();
  // A writer that vanishes inside a transaction must not keep the lock from the next.
  await client.query(
    `SET statement_timeout = ${STATEMENT_MS}; SET idle_in_transaction_session_timeout = ${STATEMENT_MS}`,
  );
  const query = (sql: string, values: Value[] = []): Promise<pg.QueryResult> =>
    client.query(numbered(sql), values.map(storable));
  return {
    clustered: '',
    begin: `BEGIN; SELECT pg_advisory_xact_lock(${WRITER_LOCK})`,
    all: async (sql, values) => (await query(sql, values)).rows,
    run: async (sql, values) => (await query(sql, values)).rowCount ?? 0,
    script: async (sql) => void (await client.query(sql)),
    close: () => client.end(),
  };
}
