import type { HistoryTarget } from '../target.ts';
import type { Database } from './database.ts';
import { migrate } from './migrations.ts';

/** Loads only the driver that it needs, and brings the tables up to date. */
export async function openDatabase({ url, file }: HistoryTarget, onLost: () => void = () => {}): Promise<Database> {
  const database = url
    ? await (await import('./postgres.ts')).openPostgres(url, onLost)
    : (await import('./sqlite.ts')).openSqlite(file);
  try {
    await migrate(database);
    return database;
  } catch (error) {
    await database.close().catch(() => {});
    throw error;
  }
}
