import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import type { RedisOptions } from 'ioredis';
import type { Config } from '../../config/config.ts';
import type { RedisSetting } from '../../config/redis-setting.ts';
import { type Endpoint, formatEndpoint } from '../../core/endpoint.ts';
import { readTextFile } from '../../core/text-file.ts';

type Credentials = 'path' | 'username' | 'password' | 'db';
type Sentinels =
  'sentinels' | 'name' | 'sentinelUsername' | 'sentinelPassword' | 'sentinelTLS' | 'enableTLSForSentinelMode';

/** How to reach Redis, as plain data that can be posted to a thread. */
export interface RedisTarget {
  /** For people; it holds no secret. */
  label: string;
  prefix: string;
  url?: string;
  cluster?: Endpoint[];
  options: Pick<RedisOptions, Credentials | Sentinels> & { tls?: ConnectionOptions };
}

export function privateTarget(socket: string): RedisTarget {
  return { label: 'the private Redis', prefix: 'trapline', options: { path: socket } };
}

export function sharedTarget(setting: RedisSetting, config: Config): RedisTarget {
  const { url, cluster, sentinels, name, sentinelUsername, sentinelPassword, username, password, db, prefix } = setting;
  const tls = tlsOptions(setting, config);
  const options = { username, password, db, tls };
  if (cluster) return { label: `Redis Cluster at ${cluster.map(formatEndpoint).join(', ')}`, prefix, cluster, options };
  if (url) {
    const { protocol, host, hostname } = new URL(url);
    const named = tls || protocol === 'rediss:' ? namingHost(tls ?? {}, hostname.replace(/^\[|\]$/g, '')) : undefined;
    return { label: `Redis at ${host}`, prefix, url, options: { ...options, tls: named } };
  }
  return {
    label: `Redis "${name}" through Sentinel`,
    prefix,
    options: {
      ...options,
      sentinels,
      name,
      sentinelUsername,
      sentinelPassword,
      sentinelTLS: tls,
      enableTLSForSentinelMode: !!tls,
    },
  };
}

/** Node sends no SNI unless it is told the name, and a proxy in front of Redis chooses its certificate by that. */
export function namingHost(tls: ConnectionOptions, host: string): ConnectionOptions {
  return { ...tls, servername: tls.servername ?? (isIP(host) ? undefined : host) };
}

function tlsOptions({ tls }: RedisSetting, config: Config): ConnectionOptions | undefined {
  if (!tls) return undefined;
  if (tls === true) return {};
  const read = (path: string | undefined): string | undefined => path && readTextFile(config.pathTo(path));
  return { ca: read(tls.ca), cert: read(tls.cert), key: read(tls.key), servername: tls.serverName };
}
