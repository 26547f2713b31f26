import type { Envelope } from '../format/jobs.ts';
import type { RedisStore } from '../redis/redis-store.ts';
import { tally } from './scripts.ts';

/**
 * Adds a listener's tally to its partition's counts, once. The listener does it with each batch, so that the counts
 * are fresh behind a backlog. The stage does it again, in case the listener died in between.
 */
export async function storeTally(store: RedisStore, queue: string, envelope: Envelope): Promise<void> {
  if (!envelope.tally) return;
  await tally(
    store.redis,
    [store.key(queue, 'tallied'), store.key(queue, 'counts')],
    [envelope.producer, envelope.sequence, ...Object.entries(envelope.tally).flat()],
  );
}
