import { createHash } from 'node:crypto';
import { errorMessage } from '../../core/problem.ts';
import type { RedisClient } from './connection.ts';

export type ScriptArgument = string | number | Buffer;

export type Script = (redis: RedisClient, keys: string[], args: ScriptArgument[]) => Promise<unknown>;

export function script(lua: string): Script {
  const sha = createHash('sha1').update(lua).digest('hex');
  return async (redis, keys, args) => {
    // One array, not a spread: a commit can have more arguments than the stack has room for.
    const rest = [keys.length, ...keys, ...args];
    try {
      return await redis.call('evalsha', [sha, ...rest]);
    } catch (error) {
      if (!errorMessage(error).startsWith('NOSCRIPT')) throw error;
      return redis.call('eval', [lua, ...rest]);
    }
  };
}
