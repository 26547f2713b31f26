import type { RedisStore } from './redis-store.ts';
import { script } from './script.ts';

// A stage's journal is a stream of what has yet to reach the history database. Its size is counted in the stage's `meta`.

/** Lua, for the scripts that add to a journal. Past the limit the oldest entries go, and are counted. */
export const APPEND_TO_JOURNAL = `
local function appendToJournal(meta, journal, limit, data)
  redis.call('XADD', journal, '*', 'data', data)
  local size = redis.call('HINCRBY', meta, 'journalBytes', #data)
  while size > tonumber(limit) do
    local oldest = redis.call('XRANGE', journal, '-', '+', 'COUNT', 1)[1]
    if not oldest then return redis.call('HSET', meta, 'journalBytes', 0) end
    redis.call('XDEL', journal, oldest[1])
    redis.call('HINCRBY', meta, 'journalLost', 1)
    size = redis.call('HINCRBY', meta, 'journalBytes', -#oldest[2][2])
  end
end`;

/** Keys: meta, journal. Arguments: limit, data. */
const append = script(`${APPEND_TO_JOURNAL}
appendToJournal(KEYS[1], KEYS[2], ARGV[1], ARGV[2])`);

/** Keys: meta, journal. Arguments: ids, each with its size negated. */
const remove = script(`
for at = 1, #ARGV, 2 do
  if redis.call('XDEL', KEYS[2], ARGV[at]) == 1 then redis.call('HINCRBY', KEYS[1], 'journalBytes', ARGV[at + 1]) end
end`);

export interface JournalItem {
  id: string;
  data: Buffer;
}

export class Journal {
  private readonly store: RedisStore;
  private readonly keys: [meta: string, journal: string];

  constructor(store: RedisStore, queue: string) {
    this.store = store;
    this.keys = [store.key(queue, 'meta'), store.key(queue, 'journal')];
  }

  async append(data: Buffer, limit: number): Promise<void> {
    await append(this.store.redis, this.keys, [limit, data]);
  }

  async oldest(count: number): Promise<JournalItem[]> {
    const reply = await this.store.redis.xrangeBuffer(this.keys[1], '-', '+', 'COUNT', count);
    return reply.map(([id, [, data]]) => ({ id: id.toString(), data: data ?? Buffer.alloc(0) }));
  }

  async newestId(): Promise<string | undefined> {
    return (await this.store.redis.xrevrangeBuffer(this.keys[1], '+', '-', 'COUNT', 1))[0]?.[0].toString();
  }

  async holds(id: string): Promise<boolean> {
    return (await this.store.redis.xrangeBuffer(this.keys[1], id, id)).length > 0;
  }

  async remove(items: readonly JournalItem[]): Promise<void> {
    await remove(
      this.store.redis,
      this.keys,
      items.flatMap(({ id, data }) => [id, -data.length]),
    );
  }

  /** The bytes that wait, and how many entries were ever dropped. */
  async size(): Promise<{ bytes: number; lost: number }> {
    const [bytes, lost] = await this.store.redis.hmget(this.keys[0], 'journalBytes', 'journalLost');
    return { bytes: Number(bytes), lost: Number(lost) };
  }
}
