import { randomUUID } from 'node:crypto';
import { chunks } from '../../core/chunks.ts';
import type { Writes } from '../../core/records.ts';
import type { Commit } from '../../core/stage.ts';
import { msgpackr } from '../redis/libraries.ts';
import type { RedisStore, StageKey } from '../redis/redis-store.ts';
import type { ScriptArgument } from '../redis/script.ts';
import * as scripts from './scripts.ts';

/** How long a silent owner keeps its stage. */
export const LEASE_MS = 5000;
/** An even number that fits on Lua's stack. */
const STRINGS_A_PART = 1000;

/** The right to write one stage's state. */
export class Lease {
  private readonly store: RedisStore;
  private readonly queue: string;
  private readonly owner = randomUUID();
  private revision = 0;
  private published = -1;
  private sureUntil = 0;

  constructor(store: RedisStore, queue: string) {
    this.store = store;
    this.queue = queue;
  }

  /** Whether no other process can have taken the stage yet. */
  get sure(): boolean {
    return performance.now() < this.sureUntil;
  }

  /** The last owner's outbox, or null where the stage has a live owner. */
  async acquire(): Promise<string | null> {
    const askedAt = performance.now();
    const reply = await scripts.acquire(this.store.redis, this.keys('lease', 'meta', 'outbox'), [this.owner, LEASE_MS]);
    if (!Array.isArray(reply)) return null;
    this.revision = Number(reply[0]);
    this.sureUntil = askedAt + LEASE_MS;
    return String(reply[1]);
  }

  async renew(milliseconds = LEASE_MS): Promise<boolean> {
    const askedAt = performance.now();
    const keys = this.keys('lease', 'meta', 'outbox');
    const held = (await scripts.renew(this.store.redis, keys, [this.owner, milliseconds, this.published])) === 1;
    this.sureUntil = held ? askedAt + milliseconds : 0;
    return held;
  }

  async release(): Promise<void> {
    await this.renew(0);
  }

  /** Safe to repeat after an error. False where the write is fenced off. */
  async commit(commit: Commit, outbox: string, now: number, logLimit: number): Promise<boolean> {
    const { sets, deletes } = packWrites(commit.writes);
    const counts = Object.entries(commit.counts ?? {}).flatMap((count) => (count[1] === 0 ? [] : count));
    const log = (commit.log ?? []).flatMap(({ weight, data, flood }) => [
      Math.max(1, Math.ceil(weight)),
      data,
      flood ? 1 : 0,
    ]);
    const { entries = [], limit = 0 } = commit.journal ?? {};
    const head: ScriptArgument[] = [this.owner, this.revision + 1, outbox, now, logLimit, limit];
    const args = head.concat(...[sets, deletes, counts, log, entries].flatMap((list) => [[list.length], list]));
    const keys = this.keys('meta', 'records', 'outbox', 'counts', 'log', 'journal', 'flood');
    const stored = await scripts.commit(this.store.redis, keys, args);
    if (stored === 1) this.revision++;
    return stored === 1;
  }

  /** The outputs of the last commit are in their queues, so the next renewal may forget them. */
  markPublished(): void {
    this.published = this.revision;
  }

  private keys(...parts: StageKey[]): string[] {
    return parts.map((part) => this.store.key(this.queue, part));
  }
}

/** An argument for each key and value would cost ioredis, and Redis, more than storing them does. */
function packWrites(writes: Writes): Record<'sets' | 'deletes', Buffer[]> {
  const sets: string[] = [];
  const deletes: string[] = [];
  for (const [key, value] of writes) {
    if (value === null) deletes.push(key);
    else sets.push(key, value);
  }
  const pack = (strings: string[]): Buffer[] =>
    Array.from(chunks(strings, STRINGS_A_PART), (part) => msgpackr.pack(part));
  return { sets: pack(sets), deletes: pack(deletes) };
}
