import {
  DEAD_LETTER_PREFIX,
  type DeadLetter,
  type DeliveryLogEntry,
  readChannelStatus,
  readDeadLetters,
  readLogEntry,
  STATUS_KEY,
} from '../../pipeline/deliver/records.ts';
import { channelQueue } from '../../pipeline/format/queues.ts';
import { logBefore } from '../../pipeline/redis/stage-log.ts';
import { optionalIso } from '../fields.ts';
import type { Services } from '../services.ts';
import type { Channel } from './responses.ts';

/** How far back into each channel's log the API looks. */
const MESSAGES_READ = 1000;

/** The one that is asked for, or else all, the removed too. Throws an InputError for an unknown name. */
export function channelNames({ runtime }: Services, only?: string): string[] {
  const { channels } = runtime.loaded();
  const removed = runtime.removedChannels();
  if (only === undefined) return [...new Set([...channels.all.map(({ name }) => name), ...removed])];
  return [removed.includes(only) ? only : channels.get(only).name];
}

export async function readChannels(services: Services): Promise<Channel[]> {
  const { channels } = services.runtime.loaded();
  const types = new Map(channels.all.map(({ name }) => [name, channels.get(name).settings.type]));
  const read = async (name: string): Promise<Channel> => {
    const queue = channelQueue(name);
    const [record, { sent = 0, retried = 0, dead = 0 }] = await services.ask((store) =>
      Promise.all([store.redis.hget(store.key(queue, 'records'), STATUS_KEY), store.counts(queue)]),
    );
    const { state, pending, deadLetters, lastError, ...times } = readChannelStatus(record);
    return {
      name,
      type: types.get(name) ?? 'none',
      state,
      pending,
      deadLetters,
      sent,
      retried,
      dead,
      lastSentAt: optionalIso(times.lastSentAt),
      failingSince: optionalIso(times.failingSince),
      nextAttemptAt: optionalIso(times.nextAttemptAt),
      lastError,
    };
  };
  const all = await Promise.all(channelNames(services).map(read));
  return all.filter(({ name, state, deadLetters }) => types.has(name) || (state === 'removed' && deadLetters > 0));
}

/** Newest first. */
export async function readLetters(services: Services, names: string[]): Promise<DeadLetter[]> {
  const records = await services.ask((store) =>
    Promise.all(names.map((name) => store.records(channelQueue(name), `${DEAD_LETTER_PREFIX}*`))),
  );
  return records.flatMap(readDeadLetters).sort((a, b) => b.at - a.at);
}

/** The last outcome of each recent message, newest first. */
export async function readMessages(services: Services, names: string[]): Promise<DeliveryLogEntry[]> {
  const logs = await services.ask((store) =>
    Promise.all(names.map((name) => logBefore(store, channelQueue(name), null, MESSAGES_READ))),
  );
  const latest = new Map<string, DeliveryLogEntry>();
  for (const { data } of logs.flat()) {
    const entry = readLogEntry(data);
    const key = `${entry.id} ${entry.channel}`;
    if (!latest.has(key)) latest.set(key, entry);
  }
  return [...latest.values()].sort((a, b) => b.at - a.at);
}
