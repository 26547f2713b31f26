import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite from 'libsql';
import { LRUCache } from 'lru-cache';
import { type Database, storable } from './database.ts';

/**
 * FULL, because what is committed here is then removed from Redis. An episode larger than a quarter of a page takes
 * another page to itself, which at the default size a trap with many values would.
 */
const PRAGMAS = `
  PRAGMA busy_timeout = 20000;
  PRAGMA page_size = 8192;
  PRAGMA journal_mode = WAL;
  PRAGMA synchronous = FULL;
  PRAGMA cache_size = -8000;
  PRAGMA temp_store = FILE;
  PRAGMA journal_size_limit = 16777216;`;

/** Every call blocks its thread. */
export function openSqlite(file: string): Database {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  const connection = new Sqlite(file);
  try {
    connection.exec(PRAGMAS);
  } catch (error) {
    connection.close();
    throw error;
  }
  const statements = new LRUCache<string, Sqlite.Statement>({ max: 100, memoMethod: (sql) => connection.prepare(sql) });
  return {
    clustered: 'WITHOUT ROWID',
    begin: 'BEGIN IMMEDIATE',
    all: async <Row>(sql: string, values = []) => statements.memo(sql).all(values.map(storable)) as Row[],
    run: async (sql, values = []) => statements.memo(sql).run(values.map(storable)).changes,
    script: async (sql) => void connection.exec(sql),
    close: async () => void connection.close(),
  };
}
