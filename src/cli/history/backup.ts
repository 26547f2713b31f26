import { chmodSync, existsSync, renameSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { loadConfigFor } from '../../config/config.ts';
import { errorMessage, InputError } from '../../core/problem.ts';
import { openSqlite } from '../../pipeline/history/sql/sqlite.ts';
import { historyTarget } from '../../pipeline/history/target.ts';

/** A consistent copy of the history file, whether or not `serve` is writing to it. */
export async function backUp(configFile: string | undefined, to: string): Promise<void> {
  const target = historyTarget(loadConfigFor(configFile, ['history', 'data']));
  if (!target) throw new InputError('history is off: history.keep is 0');
  if (target.url) throw new InputError(`history is in ${target.label}; back it up with pg_dump`);
  if (!existsSync(target.file)) throw new InputError({ file: target.file, message: 'there is no history yet' });
  if (existsSync(to)) throw new InputError({ file: to, message: 'it exists already' });
  const draft = resolve(`${to}.${process.pid}.new`);
  try {
    const database = openSqlite(target.file);
    await database.run('VACUUM INTO ?', [draft]).finally(() => database.close());
    chmodSync(draft, 0o600);
    renameSync(draft, to);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new InputError(`${target.file} cannot be copied to ${to}: ${errorMessage(error)}`);
  }
}
