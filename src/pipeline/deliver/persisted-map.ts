import type { Records, Writes } from '../../core/records.ts';

/** A delivery stage's records, and the changes to them since its last commit. */
export class ChannelStore {
  private readonly records: Records;
  private writes: Writes = new Map();

  constructor(records: Records) {
    this.records = records;
  }

  /** The stored values under `prefix`, by the rest of their keys. */
  *read(prefix: string): Iterable<[string, string]> {
    for (const [key, value] of this.records) {
      if (key.startsWith(prefix)) yield [key.slice(prefix.length), value];
    }
  }

  write(key: string, value: string | null): void {
    this.writes.set(key, value);
  }

  /** The record `key` as it was stored, and a function that saves it when it has changed. */
  single<Value extends object>(key: string, initial: Value): [Value, (value: Value) => void] {
    let stored = this.records.get(key);
    const save = (value: Value): void => {
      const json = JSON.stringify(value);
      if (json !== stored) this.write(key, json);
      stored = json;
    };
    return [{ ...initial, ...JSON.parse(stored ?? '{}') }, save];
  }

  takeWrites(): Writes {
    const { writes } = this;
    this.writes = new Map();
    return writes;
  }
}

/** A map that is stored as one record for each key. Past `limit` entries, those set longest ago are forgotten. */
export class PersistedMap<Value> {
  private readonly values = new Map<string, Value>();
  private readonly store: ChannelStore;
  private readonly prefix: string;
  private readonly limit: number;

  constructor(store: ChannelStore, prefix: string, limit = Number.POSITIVE_INFINITY) {
    this.store = store;
    this.prefix = prefix;
    this.limit = limit;
    for (const [key, json] of store.read(prefix)) this.values.set(key, JSON.parse(json));
  }

  get all(): ReadonlyMap<string, Value> {
    return this.values;
  }

  set(key: string, value: Value): void {
    this.values.delete(key);
    this.values.set(key, value);
    this.store.write(this.prefix + key, JSON.stringify(value));
    if (this.values.size <= this.limit) return;
    const [oldest = key] = this.values.keys();
    this.delete(oldest);
  }

  delete(key: string): void {
    if (this.values.delete(key)) this.store.write(this.prefix + key, null);
  }
}
