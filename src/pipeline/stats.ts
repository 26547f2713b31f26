import { ALERTS_QUEUE, trapQueues } from './format/queues.ts';
import type { RedisStore } from './redis/redis-store.ts';

/** Once the queues are empty, received = processed + rejected + dropped. The kernel's drops were never received. */
export interface Stats {
  received: number;
  processed: number;
  rejected: Record<string, number>;
  dropped: Record<string, number>;
  kernelDrops: number;
}

export async function readStats(store: RedisStore, partitions: number): Promise<Stats> {
  // The end of the pipeline is read first, so that it never seems ahead of the start.
  const { processed = 0 } = await store.counts(ALERTS_QUEUE);
  const stats: Stats = { received: 0, processed, rejected: {}, dropped: {}, kernelDrops: 0 };
  for (const counts of await Promise.all(trapQueues(partitions).map((queue) => store.counts(queue)))) {
    for (const [name, count] of Object.entries(counts)) {
      const [kind, reason = ''] = name.split(':');
      if (kind === 'received' || kind === 'kernelDrops') stats[kind] += count;
      if (kind === 'rejected' || kind === 'dropped') stats[kind][reason] = (stats[kind][reason] ?? 0) + count;
    }
  }
  return stats;
}
