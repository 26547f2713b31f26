import { HOUR, MINUTE, SECOND } from '../../core/duration.ts';
import type { Log } from '../../core/log.ts';
import { errorMessage } from '../../core/problem.ts';
import { ALERTS_QUEUE } from '../format/queues.ts';
import { Journal } from '../redis/journal.ts';
import type { RedisStore } from '../redis/redis-store.ts';
import { logAfter, logEnd } from '../redis/stage-log.ts';
import type { HistoryConnection } from './connection.ts';
import { SharedState } from './shared-state.ts';
import type { HistoryTarget } from './target.ts';

const EVERY_MS = SECOND;
const RETRY_MS = 3 * SECOND;
/** Above this share of its time at work, the main thread is in a storm, and history waits. */
const BUSY = 0.5;
const LONGEST_WAIT_MS = MINUTE;
const ENTRIES_PER_READ = 64;
const DELIVERIES_PER_READ = 200;

export interface WriterHost {
  store: RedisStore;
  log: Log;
  now(): number;
  /** Whether this process runs dispatch now. Its writer alone works. */
  dispatches(): boolean;
  channelQueues(): string[];
}

/** Moves dispatch's journal, and the outcomes of messages, into the database. An entry leaves Redis only once it is there. */
export class HistoryWriter {
  private readonly target: HistoryTarget;
  private readonly database: HistoryConnection;
  private readonly host: WriterHost;
  private readonly journal: Journal;
  private readonly shared: SharedState;
  private readonly timer: NodeJS.Timeout;
  private load = performance.eventLoopUtilization();
  private working: Promise<void> | undefined;
  private state: 'new' | 'writing' | 'failing' | 'stopped' = 'new';
  private caughtUpAt = performance.now();
  private retryAt = 0;
  private pruneAt = performance.now() + HOUR;
  private wantedAt = Number.NEGATIVE_INFINITY;

  constructor(target: HistoryTarget, database: HistoryConnection, host: WriterHost) {
    this.target = target;
    this.database = database;
    this.host = host;
    this.journal = new Journal(host.store, ALERTS_QUEUE);
    this.shared = new SharedState(host.store);
    this.timer = setInterval(() => this.wake(), EVERY_MS).unref();
  }

  /** Someone waits to read, so write now, even in a storm. */
  hurry(): void {
    this.wantedAt = performance.now();
    this.wake();
  }

  /** What is left stays in Redis for the next start. */
  stop(): Promise<void> {
    this.state = 'stopped';
    clearInterval(this.timer);
    return this.working ?? Promise.resolve();
  }

  private get active(): boolean {
    return this.state !== 'stopped' && this.host.store.connected && this.host.dispatches();
  }

  private wake(): void {
    if (this.working || !this.active || performance.now() < this.retryAt) return;
    this.working = this.work()
      .catch((error) => this.failed(errorMessage(error)))
      .finally(() => {
        this.working = undefined;
      });
  }

  private async work(): Promise<void> {
    for (let size = await this.journal.size(); size.bytes > 0; size = await this.journal.size()) {
      if (!this.active || this.yields(size.bytes)) return;
      if (!(await this.writeOldest())) break;
    }
    if (this.yields(0)) return;
    this.caughtUpAt = performance.now();
    for (const queue of this.host.channelQueues()) while (this.active && (await this.writeDeliveries(queue)));
    if (performance.now() < this.pruneAt) return;
    const more = await this.database.run('prune', this.host.now() - this.target.keep);
    await this.succeeded();
    this.pruneAt = more ? 0 : performance.now() + HOUR;
  }

  private yields(waiting: number): boolean {
    const since = performance.eventLoopUtilization(this.load);
    if (since.idle + since.active > EVERY_MS / 2) this.load = performance.eventLoopUtilization();
    const now = performance.now();
    const isDue = now - this.caughtUpAt > LONGEST_WAIT_MS || waiting > this.target.backlog / 2;
    return since.utilization > BUSY && !isDue && now - this.wantedAt > EVERY_MS;
  }

  /** Resolves to whether more were waiting. */
  private async writeOldest(): Promise<boolean> {
    const items = await this.journal.oldest(ENTRIES_PER_READ);
    if (items.length === 0) return false;
    // Copies, or each would take the whole of the socket's buffer to the thread.
    const entries = items.map(({ data }) => new Uint8Array(data));
    const { taken, unreadable, merges } = await this.database.run('writeJournal', entries);
    if (unreadable > 0) this.host.log.error(`${unreadable} entries of history could not be read, and were dropped`);
    if (merges) await this.shared.assignmentsMayHaveMoved();
    await this.journal.remove(items.slice(0, taken));
    await this.succeeded();
    return items.length === ENTRIES_PER_READ || taken < items.length;
  }

  /** Resolves to whether more may be waiting. */
  private async writeDeliveries(queue: string): Promise<boolean> {
    const { store } = this.host;
    const [end, stored] = await Promise.all([logEnd(store, queue), this.shared.delivered(queue)]);
    if (end === stored) return false;
    // A position past the end is that of a log that was lost.
    const entries = await logAfter(store, queue, stored > end ? 0 : stored, DELIVERIES_PER_READ);
    await this.database.run(
      'writeDeliveries',
      entries.map(({ data }) => new Uint8Array(data)),
    );
    await this.shared.setDelivered(queue, entries.at(-1)?.position ?? end);
    await this.succeeded();
    return entries.length === DELIVERIES_PER_READ;
  }

  private async succeeded(): Promise<void> {
    if (this.state === 'writing' || this.state === 'stopped') return;
    if (this.state === 'failing') this.host.log.info('history is written again');
    this.state = 'writing';
    this.pruneAt = 0;
    await this.shared.report(this.target, undefined);
  }

  private failed(cause: string): void {
    if (this.state === 'stopped') return;
    if (this.state !== 'failing') this.host.log.warn(`history waits in Redis: ${cause}`);
    this.state = 'failing';
    this.retryAt = performance.now() + RETRY_MS;
    this.shared.report(this.target, cause).catch((error) => this.host.store.complain(error));
  }
}
