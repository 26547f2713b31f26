import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../../core/log.ts';
import { InputError } from '../../core/problem.ts';
import { FORMAT, type RedisStore } from '../redis/redis-store.ts';
import { LEASE_MS } from '../runtime/lease.ts';
import { members } from '../runtime/members.ts';

const POLL_MS = 250;

/**
 * From format 1 to 2. Every record and job of format 1 is read as it is, so the one write is the new number, and no
 * crash can leave it half done. An earlier release would misread what is stored from then on, so none may be running.
 */
export async function upgradeFormat(store: RedisStore, log: Log): Promise<void> {
  const { redis, layoutKey } = store;
  // A process that was killed is listed until its lease would have run out.
  for (const giveUpAt = performance.now() + LEASE_MS + 1000; ; await sleep(POLL_MS)) {
    const running = await members(store);
    // Read after the members, since a process of this release joins them only once the number is new.
    if (Number(await redis.hget(layoutKey, 'format')) >= FORMAT) return;
    if (running.length === 0) break;
    if (performance.now() < giveUpAt) continue;
    const names = running.map(({ host, pid }) => `process ${pid} on ${host}`).join(', ');
    throw new InputError(`an earlier Trapline still uses ${store.label}: ${names}. Stop them all, then start this one`);
  }
  await redis.hset(layoutKey, 'format', FORMAT);
  log.info(`upgraded the stored state to format ${FORMAT}, which earlier releases refuse`);
}
