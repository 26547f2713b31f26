import { counted } from '../../core/counted.ts';
import type { Log } from '../../core/log.ts';
import { PAGE_SIZE } from '../../core/model/notice.ts';
import { unpackNotice } from '../../core/model/packed.ts';
import type { Records } from '../../core/records.ts';
import type { Commit, StageLogic } from '../../core/stage.ts';
import type { MergedNotice } from '../../notify/channel.ts';
import type { ChannelInput } from '../format/jobs.ts';
import { channelOfQueue, channelQueue } from '../format/queues.ts';
import type { RedisStore } from '../redis/redis-store.ts';
import { Backlog } from './backlog.ts';
import { DeadLetters, MAX_LETTERS } from './dead-letters.ts';
import { DeliveryLog } from './delivery-log.ts';
import { ChannelStore } from './persisted-map.ts';
import { type ChannelStatus, IDLE, readChannelStatus, STATUS_KEY } from './records.ts';

const CAUSE = 'the channel is no longer in the configuration';
const LISTED_ALERTS = 20;

/** The channels that have keys in Redis. */
export async function storedChannels(store: RedisStore): Promise<string[]> {
  return (await store.storedQueues()).flatMap((queue) => channelOfQueue(queue) ?? []).sort();
}

/** Whether a removed channel holds nothing more that a person could want. */
export async function isEmptied(store: RedisStore, channel: string): Promise<boolean> {
  const queue = channelQueue(channel);
  // In this order, since a job leaves its queue only after its letters are stored.
  if ((await store.depth(queue)) > 0) return false;
  const { state, deadLetters } = readChannelStatus(await store.redis.hget(store.key(queue, 'records'), STATUS_KEY));
  return state === 'removed' && deadLetters === 0;
}

/** The channel's templates have gone with it. */
function plainText({ alerts }: MergedNotice): string {
  return alerts
    .slice(0, LISTED_ALERTS)
    .map(({ status, severity, summary }) => `${(status === 'firing' ? severity : status).toUpperCase()}: ${summary}`)
    .join('\n');
}

/** The stage of a channel that was removed or renamed. Whatever waited for it becomes dead letters. */
export class RemovedChannelStage implements StageLogic<ChannelInput> {
  private readonly channel: string;
  private readonly log: Log;
  private readonly store: ChannelStore;
  private readonly backlog: Backlog;
  private readonly deadLetters: DeadLetters;
  private readonly deliveryLog: DeliveryLog;
  private readonly saveStatus: (status: ChannelStatus) => void;

  constructor(channel: string, records: Records, log: Log) {
    this.channel = channel;
    this.log = log;
    this.store = new ChannelStore(records);
    this.backlog = new Backlog(this.store);
    this.deadLetters = new DeadLetters(this.store);
    this.deliveryLog = new DeliveryLog(channel, log);
    [, this.saveStatus] = this.store.single(STATUS_KEY, IDLE);
  }

  consume(input: ChannelInput, now: number): void {
    if (input.type === 'discard') this.deadLetters.discard(input.ids);
    if (input.type !== 'notices') return;
    for (const notice of input.notices.map(unpackNotice)) this.backlog.add({ notice, queuedAt: now });
    this.advance(now);
  }

  advance(now: number): void {
    const { backlog, deadLetters, deliveryLog, channel } = this;
    if (backlog.length === 0) return;
    this.log.warn(`${counted(backlog.length, 'message')} waited for a channel that has been removed`, { channel });
    // Joined into pages where they would not all fit one by one.
    const pageSize = backlog.length + deadLetters.size > MAX_LETTERS ? PAGE_SIZE : undefined;
    for (let message = backlog.seal(pageSize); message; message = backlog.seal(pageSize)) {
      const { notice } = message;
      const { outcome: _, ...entry } = deliveryLog.record(
        'dead',
        message,
        { error: CAUSE, text: plainText(notice) },
        now,
      );
      backlog.finish();
      deadLetters.supersede(notice, false);
      deliveryLog.evicted(deadLetters.add({ ...entry, error: CAUSE }, notice, message.resume));
    }
  }

  nextDeadline(): null {
    return null;
  }

  takeCommit(): Commit {
    this.saveStatus({ state: 'removed', pending: this.backlog.length, deadLetters: this.deadLetters.size });
    return { writes: this.store.takeWrites(), ...this.deliveryLog.take() };
  }
}
