import type { RedisStore } from './redis-store.ts';

// A stage's log is a Redis stream. An entry's id is the total weight logged up to and with it, then its time.

/** A stage's logs, each with the field of `meta` that holds its last position. Only partitions have the second. */
export const LOG_COUNTERS = { log: 'logged', flood: 'flooded' } as const;

export type LogName = keyof typeof LOG_COUNTERS;

export const LOG_NAMES: readonly LogName[] = ['log', 'flood'];

export interface LogEntry {
  /** The total weight up to and with this entry. It follows on another where `position - weight` is that one's. */
  position: number;
  weight: number;
  at: number;
  data: Buffer;
}

function entries(reply: [id: Buffer, fields: Buffer[]][]): LogEntry[] {
  return reply.map(([id, [, weight, , data]]) => {
    const [position, at] = id.toString().split('-');
    return { position: Number(position), at: Number(at), weight: Number(weight), data: data ?? Buffer.alloc(0) };
  });
}

/** Up to `count` entries past a position, oldest first. */
export async function logAfter(
  store: RedisStore,
  queue: string,
  position: number,
  count: number,
  log: LogName = 'log',
): Promise<LogEntry[]> {
  return entries(await store.redis.xrangeBuffer(store.key(queue, log), position + 1, '+', 'COUNT', count));
}

/** Up to `count` entries before a position (with null, the last ones), newest first. */
export async function logBefore(
  store: RedisStore,
  queue: string,
  position: number | null,
  count: number,
  log: LogName = 'log',
): Promise<LogEntry[]> {
  const from = position === null ? '+' : Math.max(0, position - 1);
  return entries(await store.redis.xrevrangeBuffer(store.key(queue, log), from, '-', 'COUNT', count));
}

/** The position of the last entry ever logged, even if it has been trimmed. */
export async function logEnd(store: RedisStore, queue: string, log: LogName = 'log'): Promise<number> {
  return Number(await store.redis.hget(store.key(queue, 'meta'), LOG_COUNTERS[log]));
}

export async function trimLogByAge(
  store: RedisStore,
  queue: string,
  oldest: number,
  log: LogName = 'log',
): Promise<void> {
  for (let count = 1; ; count = Math.min(count * 2, 64)) {
    const last = (await logAfter(store, queue, 0, count, log)).findLast((entry) => entry.at < oldest);
    if (!last) return;
    await store.redis.xtrim(store.key(queue, log), 'MINID', last.position + 1);
  }
}
