/** The stored state of one stage: text by key. The stage owns the format, which later releases must still read. */
export type Records = ReadonlyMap<string, string>;

/** Changes to `Records`; null deletes. */
export type Writes = Map<string, string | null>;

/** JSON, for records that come by the thousand. V8 gives it in pieces, which take twice the memory until joined. */
export function recordText(value: unknown): string {
  const text = JSON.stringify(value);
  // Reading a character joins them.
  text.charCodeAt(0);
  return text;
}

export function applyWrites(records: Map<string, string>, writes: Writes): void {
  for (const [key, value] of writes) {
    if (value === null) records.delete(key);
    else records.set(key, value);
  }
}
