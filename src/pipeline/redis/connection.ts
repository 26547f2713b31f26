import { type ConnectionOptions, checkServerIdentity } from 'node:tls';
import type { Cluster, ClusterOptions, Redis, RedisOptions } from 'ioredis';
import type { Endpoint } from '../../core/endpoint.ts';
import { ioredis } from './libraries.ts';
import { namingHost, type RedisTarget } from './target.ts';

export type RedisClient = Redis | Cluster;

const retryDelay = (attempt: number): number => Math.min(attempt * 25, 500);

/**
 * ioredis would turn each name into an address, which no certificate names. Nodes also give each other's addresses,
 * so a certificate is taken for the node itself or for any host that the configuration lists.
 */
function overTls(seeds: Endpoint[], tls: ConnectionOptions): ClusterOptions & { seeds: Endpoint[] } {
  const node = ({ host, port }: Endpoint): Endpoint & { tls: ConnectionOptions } => {
    const names = tls.servername ? [tls.servername] : [host, ...seeds.map((seed) => seed.host)];
    const check: typeof checkServerIdentity = (_, certificate) => {
      const errors = names.map((name) => checkServerIdentity(name, certificate));
      return errors.every(Boolean) ? errors[0] : undefined;
    };
    return { host, port, tls: { ...namingHost(tls, host), checkServerIdentity: check } };
  };
  return {
    seeds: seeds.map(node),
    dnsLookup: (name, done) => done(null, name),
    natMap(key: string) {
      const colon = key.lastIndexOf(':');
      return node({ host: key.slice(0, colon), port: Number(key.slice(colon + 1)) });
    },
  };
}

/** A client whose commands wait out an outage and are sent again after it. Every write must bear that. */
export function connect(target: RedisTarget): RedisClient {
  const options = {
    ...target.options,
    maxRetriesPerRequest: null,
    // Longer than BullMQ's longest blocking read; it ends a connection to a host that has vanished.
    socketTimeout: 15_000,
    maxLoadingRetryTime: 100,
    // A master that was demoted must be left for the new one, and the command sent again. LOADING comes only
    // where an ACL forbids INFO, by which the client would have waited for the data.
    reconnectOnError: (error: Error) => (/READONLY|^LOADING/.test(error.message) ? 2 : false),
  } satisfies RedisOptions;
  if (target.cluster) {
    const { seeds, ...more } = options.tls ? overTls(target.cluster, options.tls) : { seeds: target.cluster };
    return new ioredis.Cluster(seeds, { ...more, redisOptions: options, clusterRetryStrategy: retryDelay });
  }
  const single = {
    ...options,
    retryStrategy: retryDelay,
    sentinelRetryStrategy: retryDelay,
    failoverDetector: true,
  } satisfies RedisOptions;
  return target.url === undefined ? new ioredis.Redis(single) : new ioredis.Redis(target.url, single);
}
