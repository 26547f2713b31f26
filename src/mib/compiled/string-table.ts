/**
 * Many strings in one buffer, outside the JavaScript heap: the collector never walks them, and they come back from the
 * cache without being made again.
 */
export interface StringTable {
  bytes: Buffer;
  /** String n is from `offsets[n]` to `offsets[n + 1]`. */
  offsets: Uint32Array;
}

/** A table of ASCII strings with a hash index. Rows in `buckets` and `next` count from 1, and 0 ends a chain. */
export interface IndexedTable extends StringTable {
  buckets: Uint32Array;
  next: Uint32Array;
}

export const EMPTY_HASH = 0x811c9dc5 | 0;

/** One step of FNV-1a. */
export function hashOn(hash: number, code: number): number {
  return Math.imul(hash ^ code, 0x01000193);
}

function bucketOf(buckets: Uint32Array, hash: number): number {
  return (hash ^ (hash >>> 16)) & (buckets.length - 1);
}

export function tableOf(strings: readonly string[]): StringTable {
  const text = strings.join('');
  const bytes = Buffer.from(text);
  const ascii = bytes.length === text.length;
  const offsets = new Uint32Array(strings.length + 1);
  let row = 0;
  let end = 0;
  for (const string of strings) {
    end += ascii ? string.length : Buffer.byteLength(string);
    offsets[++row] = end;
  }
  return { bytes, offsets };
}

export function indexedTableOf(strings: readonly string[]): IndexedTable {
  const { bytes, offsets } = tableOf(strings);
  const buckets = new Uint32Array(2 ** Math.ceil(Math.log2(strings.length + 2)));
  const next = new Uint32Array(strings.length);
  for (let row = strings.length - 1; row >= 0; row--) {
    let hash = EMPTY_HASH;
    for (let at = offsets[row] ?? 0, end = offsets[row + 1] ?? 0; at < end; at++) hash = hashOn(hash, bytes[at] ?? 0);
    const bucket = bucketOf(buckets, hash);
    next[row] = buckets[bucket] ?? 0;
    buckets[bucket] = row + 1;
  }
  return { bytes, offsets, buckets, next };
}

export function stringAt({ bytes, offsets }: StringTable, row: number): string {
  return bytes.toString('utf8', offsets[row], offsets[row + 1]);
}

/** The rows, in rising order, that hold the first `length` characters of `text`, whose hash this is. */
export function rowsOfPrefix(table: IndexedTable, text: string, length: number, hash: number): number[] | undefined {
  const { bytes, offsets, buckets, next } = table;
  let rows: number[] | undefined;
  for (let link = buckets[bucketOf(buckets, hash)] ?? 0; link !== 0; link = next[link - 1] ?? 0) {
    const start = offsets[link - 1] ?? 0;
    if ((offsets[link] ?? 0) - start !== length) continue;
    let at = length - 1;
    while (at >= 0 && bytes[start + at] === text.charCodeAt(at)) at--;
    if (at >= 0) continue;
    if (rows) rows.push(link - 1);
    else rows = [link - 1];
  }
  return rows;
}

export function rowsOf(table: IndexedTable, text: string): number[] {
  let hash = EMPTY_HASH;
  for (let at = 0; at < text.length; at++) hash = hashOn(hash, text.charCodeAt(at));
  return rowsOfPrefix(table, text, text.length, hash) ?? [];
}
