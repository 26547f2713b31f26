import type { Role } from '../format/roles.ts';
import type { RedisStore } from '../redis/redis-store.ts';
import { script } from '../redis/script.ts';
import { LEASE_MS } from './lease.ts';

/** A running `serve`. */
export interface Member {
  id: string;
  host: string;
  pid: number;
  version: string;
  roles: Role[];
  startedAt: number;
  /** The queues whose stages it runs now. */
  stages: string[];
  /** The queues of the channels in its configuration. */
  channelQueues?: string[];
  /** Its UDP sockets, with the receive buffer in bytes that each asked for and got. */
  sockets: { address: string; bufferAsked: number; buffer: number }[];
  /** Bytes of traps that wait on its disk. */
  spooled: number;
  /** Why its last reload was refused. */
  reloadError?: string;
  /** The ids of the reloads that it asks all members for, and of the last that it did, with the last one's warnings. */
  reloads?: { asked: string[]; done: string[]; warnings: string[] };
}

/**
 * Key: members. Arguments: how long a member lasts in ms, then the caller's id and JSON if it is one. Returns the
 * JSON of the live ones. Time is Redis's, so that hosts need not agree on it.
 */
const roll = script(`
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
if ARGV[2] then redis.call('HSET', KEYS[1], ARGV[2], string.format('%.0f %s', now, ARGV[3])) end
local all, live = redis.call('HGETALL', KEYS[1]), {}
for at = 1, #all, 2 do
  local seen, json = string.match(all[at + 1], '^(%d+) (.*)$')
  if math.abs(now - seen) <= tonumber(ARGV[1]) then live[#live + 1] = json
  elseif ARGV[2] then redis.call('HDEL', KEYS[1], all[at]) end
end
return live
`);

/** The live members, after saying that `self` is one. */
export async function members(store: RedisStore, self?: Member): Promise<Member[]> {
  const live = await roll(
    store.redis,
    [store.membersKey],
    self ? [LEASE_MS, self.id, JSON.stringify(self)] : [LEASE_MS],
  );
  return Array.isArray(live) ? live.map((json): Member => JSON.parse(json)) : [];
}

export async function leave(store: RedisStore, id: string): Promise<void> {
  await store.redis.hdel(store.membersKey, id);
}
