import type { Redis } from 'ioredis';
import type { Log } from '../../core/log.ts';
import { errorMessage, InputError } from '../../core/problem.ts';
import { ThrottledLog } from '../../core/throttled-log.ts';
import type { RedisStore } from './redis-store.ts';
import { script } from './script.ts';
import { isTooOld, NEWER_REDIS } from './version.ts';

const probe = script("return redis.call('EXISTS', KEYS[1])");

/** Says when Redis goes away and when it is back. `onRefused` hears of a password or certificate that is wrong. */
export function watchConnection(store: RedisStore, log: Log, onRefused: (error: InputError) => void): void {
  const outages = new ThrottledLog(log);
  let away = false;
  const causeOf = (error: Error & { lastNodeError?: Error }): string => {
    const cause = errorMessage(error.lastNodeError ?? error) || 'connection refused';
    if (/^(WRONGPASS|NOAUTH|NOPERM)|certificate/i.test(cause)) {
      onRefused(new InputError(`cannot use ${store.label}: ${cause}. Check the "redis" setting`));
    }
    return cause;
  };
  // A Cluster's client keeps to itself why it could not ask a node for the slots. A connection of our own shows it.
  store.redis.on('node error', causeOf).on('+node', (node: Redis) => store.connected || node.ping().catch(() => {}));
  store.redis.on('error', (error: Error) => {
    const cause = causeOf(error);
    if (!away) outages.warn(cause, `cannot reach ${store.label} (${cause}); traps wait on disk until it is back`);
    away = true;
  });
  store.redis.on('ready', () => {
    if (away) log.info(`${store.label} is back`);
    away = false;
  });
}

/** Whether Redis's ACL forbids a command, or a managed service has taken the command away. */
export function isDenied(error: unknown): boolean {
  return /^NOPERM|^ERR unknown command|user executing the script can't|ACL failure in script/.test(errorMessage(error));
}

/** Refuses a server that is too old, and warns of settings that lose jobs. Returns its memory limit, or 0 for none. */
export async function inspectServer(store: RedisStore, log: Log): Promise<number> {
  const info = await store.redis.info().catch((error) => {
    if (!isDenied(error)) throw error;
    log.warn(`${store.label} does not allow INFO, so its version, memory limit and persistence are not checked`);
    return '';
  });
  const field = (name: string): string => new RegExp(`^${name}:(.*?)\\r?$`, 'm').exec(info)?.[1] ?? '';
  if (isTooOld(field('redis_version'))) {
    throw new InputError(`${store.label} is version ${field('redis_version')}; ${NEWER_REDIS}`);
  }
  // Later, a refused script would only be tried again and again.
  await probe(store.redis, [store.layoutKey], []);
  const policy = field('maxmemory_policy');
  if (policy !== '' && policy !== 'noeviction') {
    log.warn(`${store.label} has the eviction policy ${policy}, which can lose jobs; set maxmemory-policy noeviction`);
  }
  if (field('aof_enabled') === '0') {
    log.warn(`${store.label} has no append-only file, so its restart loses traps and alerts; set appendonly yes`);
  }
  return Number(field('maxmemory'));
}
