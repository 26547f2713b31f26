import type { Config } from '../../config/config.ts';
import { lockFolder } from '../../core/folder-lock.ts';
import type { Log } from '../../core/log.ts';
import { InputError } from '../../core/problem.ts';
import { ensureRedisServer } from '../../pipeline/redis/install.ts';
import { PrivateRedis } from '../../pipeline/redis/private-redis.ts';
import { privateTarget, type RedisTarget, sharedTarget } from '../../pipeline/redis/target.ts';

/** The Redis that a `serve` uses. */
export interface Storage {
  target: RedisTarget;
  /** Where it is this process's own. */
  own?: PrivateRedis;
  close(): Promise<void>;
}

export async function openStorage(config: Config, mayInstall: boolean, log: Log): Promise<Storage> {
  if (config.redis) return { target: sharedTarget(config.redis, config), close: async () => {} };
  const program = await ensureRedisServer(mayInstall);
  const lock = await lockFolder(config.data);
  if (!lock) {
    const remedy = 'Stop it, or give this one another "data" folder. To share work between processes, set "redis"';
    throw new InputError(`another trapline serve is already using the data folder ${config.data}. ${remedy}`);
  }
  const own = new PrivateRedis(program, config.data, log);
  await own.start();
  return {
    target: privateTarget(own.socket),
    own,
    close: async () => {
      await own.stop();
      lock.release();
    },
  };
}
