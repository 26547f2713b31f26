import type { Cluster, Redis, RedisOptions } from 'ioredis';
import { ioredis } from './libraries.ts';
import type { RedisTarget } from './target.ts';

export type RedisClient = Redis | Cluster;

const retryDelay = (attempt: number): number => Math.min(attempt * 25, 500);

/** A client whose commands wait out an outage and are sent again after it. Every write must bear that. */
export function connect(target: RedisTarget): RedisClient {
  const options = {
    ...target.options,
    maxRetriesPerRequest: null,
    // Longer than BullMQ's longest blocking read; it ends a connection to a host that has vanished.
    socketTimeout: 15_000,
    maxLoadingRetryTime: 100,
    // A master that was demoted must be left for the new one, and the command sent again.
    reconnectOnError: (error: Error) => (error.message.includes('READONLY') ? 2 : false),
  } satisfies RedisOptions;
  if (target.cluster) {
    return new ioredis.Cluster(target.cluster, { redisOptions: options, clusterRetryStrategy: retryDelay });
  }
  const single = {
    ...options,
    retryStrategy: retryDelay,
    sentinelRetryStrategy: retryDelay,
    failoverDetector: true,
  } satisfies RedisOptions;
  return target.url === undefined ? new ioredis.Redis(single) : new ioredis.Redis(target.url, single);
}
