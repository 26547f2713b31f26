import { join } from 'node:path';
import type { Config } from '../../config/config.ts';
import { shortHash } from '../../core/short-hash.ts';
import { MEBIBYTE } from '../../core/text-file.ts';

/** Where history is kept, as plain data that can be posted to a thread. */
export interface HistoryTarget {
  /** The same for all processes that mean the same database. */
  id: string;
  /** For people; it holds no secret. */
  label: string;
  /** PostgreSQL, which is then used in place of the file. */
  url: string | undefined;
  file: string;
  keep: number;
  /** The most bytes that wait in Redis. */
  backlog: number;
}

/** Undefined where history is off. */
export function historyTarget({ history, data }: Pick<Config, 'history' | 'data'>): HistoryTarget | undefined {
  const { url, keep, backlogMiB } = history;
  if (keep === 0) return undefined;
  const file = join(data, 'history', 'history.db');
  const label = url ? `PostgreSQL at ${new URL(url).host}${new URL(url).pathname}` : file;
  return { id: url ? shortHash(label) : 'file', label, url, file, keep, backlog: backlogMiB * MEBIBYTE };
}
