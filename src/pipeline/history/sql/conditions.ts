import type { Value } from './database.ts';
import { beginningOf } from './rows.ts';

/** What to look for. Each table takes the fields that it has. */
export interface Filter {
  from?: number | undefined;
  until?: number | undefined;
  /** Which time must lie between those: the start (by default), the end, or any in which it was firing. */
  when?: 'fired' | 'resolved' | 'firing' | undefined;
  /** Any of these; `*` stands for any text. */
  device?: string[] | undefined;
  rule?: string[] | undefined;
  /** A rank. */
  minSeverity?: number | undefined;
  routine?: boolean | undefined;
  alert?: string | undefined;
  incident?: string | undefined;
  by?: string | undefined;
  channel?: string | undefined;
  /** In lower case; all must be there. */
  words?: string[] | undefined;
}

/** What episodes can be sorted by. */
export const EPISODE_COLUMNS = {
  firedAt: 'fired_at',
  severity: 'severity',
  summary: 'lower(summary)',
  device: 'lower_device',
  // One that still fires counts as the longest.
  duration: `coalesce(resolved_at, ${Number.MAX_SAFE_INTEGER}) - fired_at`,
};

export interface EpisodeOrder {
  by: keyof typeof EPISODE_COLUMNS;
  descending: boolean;
}

const escaped = (text: string): string => text.replace(/[!%_]/g, '!$&');
const pattern = (name: string): string => escaped(name).replaceAll('*', '%');
const LIKE = "LIKE ? ESCAPE '!'";
/** The database lowers both sides, since SQLite leaves alone what is not ASCII. */
const LIKE_LOWERED = "LIKE lower(?) ESCAPE '!'";

/** A WHERE clause with its values. A method that is given `undefined` adds nothing. */
export class Conditions {
  readonly values: Value[] = [];
  private readonly parts: string[] = [];

  get sql(): string {
    return this.parts.map((part) => `(${part})`).join(' AND ') || '1 = 1';
  }

  add(sql: string, ...values: (Value | undefined)[]): this {
    if (values.includes(undefined)) return this;
    this.parts.push(sql);
    this.values.push(...(values as Value[]));
    return this;
  }

  between(column: string, { from, until }: Filter): this {
    return this.add(`${column} >= ?`, from).add(`${column} < ?`, until);
  }

  /** For what has a start and an end. */
  during(filter: Filter): this {
    if (filter.when === 'resolved') return this.add('resolved_at IS NOT NULL').between('resolved_at', filter);
    if (filter.when !== 'firing') return this.between('fired_at', filter);
    return this.add('fired_at < ?', filter.until).add('coalesce(resolved_at, ?) >= ?', filter.from, filter.from);
  }

  /** For a column in lower case. A name with no `*` is compared whole, which an index can do. */
  named(column: string, given: string[] | undefined): this {
    if (!given?.length) return this;
    const names = given.map((name) => name.toLowerCase());
    const tests = names.map((name) => `${column} ${name.includes('*') ? LIKE : '= ?'}`);
    return this.add(tests.join(' OR '), ...names.map((name) => (name.includes('*') ? pattern(name) : name)));
  }

  /** For a column from `packList`. */
  listed(column: string, names: string[] | string | undefined): this {
    const all = [names ?? []].flat();
    if (all.length === 0) return this;
    const tests = all.map(() => `lower(${column}) ${LIKE_LOWERED}`);
    return this.add(tests.join(' OR '), ...all.map((name) => `%\n${pattern(name)}\n%`));
  }

  /** Each word is in `text`, or else `noted` holds, in which NOTES stands for the notes that have the word. */
  containing(text: string, words: string[] = [], noted?: string): this {
    const sql = `${text} ${LIKE}${noted ? ` OR ${noted.replaceAll('NOTES', `notes WHERE notes.words ${LIKE}`)}` : ''}`;
    for (const word of words) this.add(sql, ...Array(sql.split('?').length - 1).fill(`%${escaped(word)}%`));
    return this;
  }

  /** The episodes of an incident. */
  inIncident(id: string | undefined): this {
    return id === undefined ? this : this.add('joined = ? OR (fired_at = ? AND incident = ?)', id, beginningOf(id), id);
  }
}
