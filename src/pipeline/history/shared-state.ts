import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import type { RedisStore } from '../redis/redis-store.ts';
import type { HistoryTarget } from './target.ts';

/** Tells one host's file from another's. */
export const placeOf = ({ url, label }: HistoryTarget): string => (url ? label : `${label} on ${hostname()}`);

/** What the processes tell each other about history, in one Redis hash. */
export class SharedState {
  private readonly store: RedisStore;
  private readonly key: string;

  constructor(store: RedisStore) {
    this.store = store;
    this.key = store.sharedKey('history');
  }

  async report(target: HistoryTarget, error: string | undefined): Promise<void> {
    await this.store.redis.hset(this.key, { place: placeOf(target), error: error ?? '' });
  }

  /** Where the writer last wrote, and why it cannot now. */
  async lastReport(): Promise<{ place: string | undefined; error: string | undefined }> {
    const [place, error] = await this.store.redis.hmget(this.key, 'place', 'error');
    return { place: place || undefined, error: error || undefined };
  }

  /** The position in a channel's log up to which outcomes are in the database. */
  async delivered(queue: string): Promise<number> {
    return Number(await this.store.redis.hget(this.key, queue));
  }

  async setDelivered(queue: string, position: number): Promise<void> {
    await this.store.redis.hset(this.key, queue, position);
  }

  /** Changes with every assignment, and is null until the first. */
  assignmentsRevision(): Promise<string | null> {
    return this.store.redis.hget(this.key, 'assignments');
  }

  async assignmentsChanged(): Promise<void> {
    await this.store.redis.hset(this.key, 'assignments', randomUUID());
  }

  async assignmentsMayHaveMoved(): Promise<void> {
    if (await this.assignmentsRevision()) await this.assignmentsChanged();
  }
}
