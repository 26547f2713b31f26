import { randomUUID } from 'node:crypto';
import type { RedisStore, StageKey } from '../redis/redis-store.ts';
import type { PackedCommit } from './pack-commit.ts';
import * as scripts from './scripts.ts';

/** How long a silent owner keeps its stage. */
export const LEASE_MS = 5000;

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
  async commit(commit: PackedCommit, outbox: string, now: number, logLimit: number): Promise<boolean> {
    const args = [this.owner, this.revision + 1, outbox, now, logLimit, ...commit];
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
