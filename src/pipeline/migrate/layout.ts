import type { LoadedConfig } from '../../config/loaded-config.ts';
import type { Log } from '../../core/log.ts';
import { InputError } from '../../core/problem.ts';
import { trapQueues } from '../format/queues.ts';
import { FORMAT, type RedisStore } from '../redis/redis-store.ts';
import { members } from '../runtime/members.ts';
import { upgradeFormat } from './format.ts';
import { repartition } from './repartition.ts';

/**
 * Brings what Redis holds to this release's format, and moves its state where the partition count has changed.
 * `alone` is true of the private Redis, where whatever an earlier run held is free at once.
 */
export async function ensureLayout(
  store: RedisStore,
  { config: { partitions }, inventory }: LoadedConfig,
  alone: boolean,
  log: Log,
): Promise<void> {
  const { redis, layoutKey } = store;
  if (alone) await redis.del(store.membersKey);
  await redis.hsetnx(layoutKey, 'format', FORMAT);
  await redis.hsetnx(layoutKey, 'partitions', partitions);
  const layout = await redis.hgetall(layoutKey);
  if (!(Number(layout.format) <= FORMAT)) {
    throw new InputError(
      `${store.label} holds format ${layout.format}, from a later Trapline; this one reads format ${FORMAT}`,
    );
  }
  if (Number(layout.format) < FORMAT) await upgradeFormat(store, log);
  const stored = Number(layout.partitions);
  if (stored === partitions) return;

  const refusal = (cause: string): InputError =>
    new InputError(`"partitions" is ${partitions}, but ${store.label} holds state for ${stored}, and ${cause}`);
  if ((await members(store)).length > 0) throw refusal('other Trapline processes are using it. Stop them all first');
  for (const queue of trapQueues(stored)) {
    if ((await store.depth(queue)) + (await redis.exists(store.key(queue, 'outbox'))) === 0) continue;
    throw refusal(`work is waiting in them. Run with "partitions: ${stored}" until it is done, stop, then change it`);
  }
  const movingKey = `${layoutKey}:moving`;
  if (alone) await redis.del(movingKey);
  if (!(await redis.set(movingKey, partitions, 'EX', 60, 'NX'))) {
    throw refusal('another process is moving that state. Start again in a minute');
  }
  // The new partitions have keys of their own, so a crash before the switch leaves the old ones whole.
  await repartition(store, stored, partitions, inventory, () => redis.hset(layoutKey, 'partitions', partitions));
  await redis.del(movingKey);
  log.info(`moved the stored state from ${stored} to ${partitions} partitions`);
}
