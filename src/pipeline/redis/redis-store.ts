import type { ConnectionOptions, Queue } from 'bullmq';
import type { Log } from '../../core/log.ts';
import { errorMessage } from '../../core/problem.ts';
import { ThrottledLog } from '../../core/throttled-log.ts';
import type { Envelope } from '../format/jobs.ts';
import { connect, type RedisClient } from './connection.ts';
import { bullmq } from './libraries.ts';
import type { RedisTarget } from './target.ts';

/** A change to what is stored that an older release would misread needs a new one, and a migration. */
export const FORMAT = 2;
/** Format 2 reads what format 1 stored as it is, so the keys kept their names. */
const KEY_VERSION = 1;

export const STAGE_KEYS = [
  'lease',
  'meta',
  'records',
  'outbox',
  'counts',
  'log',
  'flood',
  'tallied',
  'journal',
] as const;

export type StageKey = (typeof STAGE_KEYS)[number];

/** One connection to Redis, and where things are kept in it. */
export class RedisStore {
  readonly redis: RedisClient;
  readonly label: string;
  /** Has no version, so that any release can find out what the store holds. */
  readonly layoutKey: string;
  readonly membersKey: string;
  private readonly prefix: string;
  private readonly queues = new Map<string, Queue<Envelope>>();
  private readonly troubles: ThrottledLog;
  private refused = { message: '', until: 0 };

  constructor(target: RedisTarget, log: Log) {
    this.label = target.label;
    this.prefix = `${target.prefix}:v${KEY_VERSION}`;
    this.layoutKey = `${target.prefix}:layout`;
    this.membersKey = `${this.prefix}:members`;
    this.troubles = new ThrottledLog(log);
    this.redis = connect(target);
    // Every queue and worker listens to the shared client.
    this.redis.setMaxListeners(0);
    // A lost connection is reported once for the process, by `watchConnection`.
    this.redis.on('error', () => {});
  }

  get connected(): boolean {
    return this.redis.status === 'ready';
  }

  /** What Redis said, where it has just turned a write down: out of memory, or of disk. */
  get refusal(): string | undefined {
    return performance.now() < this.refused.until ? this.refused.message : undefined;
  }

  /** The braces keep a stage's keys and its queue in one Cluster slot. */
  key(queue: string, part: StageKey): string {
    return `${this.prefix}:stage:{${queue}}:${part}`;
  }

  /** For what belongs to no stage. */
  sharedKey(name: string): string {
    return `${this.prefix}:${name}`;
  }

  /** BullMQ's name and options for a queue. */
  address(queue: string): [string, { connection: ConnectionOptions; prefix: string; skipVersionCheck: boolean }] {
    return [`{${queue}}`, { connection: this.redis, prefix: `${this.prefix}:queue`, skipVersionCheck: true }];
  }

  queue(name: string): Queue<Envelope> {
    let queue = this.queues.get(name);
    if (!queue) {
      const [bullName, options] = this.address(name);
      queue = new bullmq.Queue<Envelope>(bullName, {
        ...options,
        // Else a queue that is made during an outage stays broken after it.
        skipWaitingForReady: true,
        streams: { events: { maxLen: 100 } },
        defaultJobOptions: { removeOnComplete: true, removeOnFail: 100 },
      });
      queue.on('error', (error) => this.complain(error));
      this.queues.set(name, queue);
    }
    return queue;
  }

  /** Jobs waiting or under way. */
  depth(queue: string): Promise<number> {
    return this.queue(queue).getJobCountByTypes('wait', 'active');
  }

  /** The names of all queues that have keys, whatever the configuration says. */
  async storedQueues(): Promise<string[]> {
    const names = new Set<string>();
    for (const node of 'nodes' in this.redis ? this.redis.nodes('master') : [this.redis]) {
      let cursor = '0';
      do {
        const [next, keys] = await node.scan(cursor, 'MATCH', `${this.prefix}:*:{*}:meta`, 'COUNT', 5000);
        for (const key of keys) names.add(key.slice(key.indexOf('{') + 1, key.lastIndexOf('}')));
        cursor = next;
      } while (cursor !== '0');
    }
    return [...names];
  }

  /** Deletes a stage and its queue. Nobody may be running it. */
  async erase(name: string): Promise<void> {
    const queue = this.queue(name);
    await queue.obliterate({ force: true });
    await this.redis.del(STAGE_KEYS.map((part) => this.key(name, part)));
    this.queues.delete(name);
    await queue.close();
  }

  /** A stage's records as of no single moment, unless the caller owns the stage. */
  async records(queue: string, pattern = '*'): Promise<Map<string, string>> {
    const records = new Map<string, string>();
    let cursor = '0';
    do {
      const [next, flat] = await this.redis.hscan(this.key(queue, 'records'), cursor, 'MATCH', pattern, 'COUNT', 5000);
      for (let at = 0; at < flat.length; at += 2) records.set(flat[at] ?? '', flat[at + 1] ?? '');
      cursor = next;
    } while (cursor !== '0');
    return records;
  }

  async counts(queue: string): Promise<Record<string, number>> {
    const counts = await this.redis.hgetall(this.key(queue, 'counts'));
    return Object.fromEntries(Object.entries(counts).map(([name, count]) => [name, Number(count)]));
  }

  /** Logs, at a bounded rate, a command that Redis refused and that will be tried again. */
  complain(error: unknown): void {
    if (!this.connected) return;
    const message = errorMessage(error).replace(/ script: .*/s, '');
    if (/^(OOM|MISCONF|NOREPLICAS|CLUSTERDOWN)/.test(message))
      this.refused = { message, until: performance.now() + 1500 };
    this.troubles.warn(message.slice(0, 12), `${this.label}: ${message}`);
  }

  close(): void {
    this.redis.disconnect();
  }
}
