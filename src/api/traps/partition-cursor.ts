import { BatchReader, type BatchRecord } from '../../pipeline/format/batch.ts';
import type { RedisStore } from '../../pipeline/redis/redis-store.ts';
import { type LogEntry, type LogName, logAfter, logBefore } from '../../pipeline/redis/stage-log.ts';
import { promptly } from '../http-error.ts';

const TRAPS_PER_READ = 2000;
const MAX_ENTRIES_PER_READ = 200;

/** A trap in the log, not yet decoded. */
export interface LoggedTrap extends Pick<BatchRecord, 'version' | 'receivedAt' | 'source' | 'origin'> {
  /** Which log it is in: the partitions' ordinary logs are numbered first, then their flood logs. */
  partition: number;
  /** Counts from 1 in each log, and is never used again. */
  position: number;
  /** How many positions it takes: 1, but a batch of large traps takes more, which go to its first. */
  weight: number;
  bytes: Buffer;
  start: number;
  end: number;
}

export interface LogPlace {
  queue: string;
  log: LogName;
}

export type Direction = 'backwards' | 'forwards';

/** The positions above `after`, up to and with `through`. */
export interface Span {
  after: number;
  through: number;
}

function trapsIn(entry: LogEntry, partition: number): LoggedTrap[] {
  const traps: LoggedTrap[] = [];
  const reader = new BatchReader(entry.data);
  while (reader.next()) {
    const { version, receivedAt, source, origin, bytes, start, end } = reader;
    traps.push({ partition, position: 0, weight: 1, version, receivedAt, source, origin, bytes, start, end });
  }
  for (const [at, trap] of traps.entries()) trap.position = entry.position - (traps.length - 1 - at);
  if (traps[0]) traps[0].weight += entry.weight - traps.length;
  return traps;
}

/** Reads a span of one partition's log in one direction, a few thousand traps at a time. */
export class PartitionCursor {
  /** What has been read and not taken; the next to take is last. */
  ready: LoggedTrap[] = [];
  private readonly store: RedisStore;
  private readonly place: LogPlace;
  private readonly partition: number;
  private readonly direction: Direction;
  private readonly unread: Span;
  private entriesPerRead = 0;

  constructor(store: RedisStore, place: LogPlace, partition: number, span: Span, direction: Direction) {
    this.store = store;
    this.place = place;
    this.partition = partition;
    this.unread = { ...span };
    this.direction = direction;
  }

  get hasUnread(): boolean {
    return this.unread.after < this.unread.through;
  }

  /** Going backwards, it ends at the first entry that was stored before `storedSince`. */
  async fill(storedSince: number): Promise<void> {
    const { unread } = this;
    const entries = await promptly(this.store, () => this.read());
    const traps = (this.direction === 'forwards' ? entries : entries.toReversed())
      .flatMap((entry) => trapsIn(entry, this.partition))
      .filter(({ position }) => position > unread.after && position <= unread.through);
    this.ready = this.direction === 'forwards' ? traps.reverse() : traps;

    const last = entries.at(-1);
    if (!last || (this.direction === 'backwards' && last.at < storedSince)) unread.through = unread.after;
    else if (this.direction === 'forwards') unread.after = last.position;
    else unread.through = Math.min(unread.through, last.position - last.weight);
    const weight = entries.reduce((sum, entry) => sum + entry.weight, 0) / entries.length || 1;
    this.entriesPerRead = Math.min(Math.ceil(TRAPS_PER_READ / weight), 4 * entries.length, MAX_ENTRIES_PER_READ);
  }

  private read(): Promise<LogEntry[]> {
    const { store, unread, entriesPerRead } = this;
    const { queue, log } = this.place;
    if (this.direction === 'forwards') return logAfter(store, queue, unread.after, entriesPerRead || 4, log);
    // An entry is filed under its last position, so the one that holds the first trap can lie past the span.
    if (entriesPerRead === 0) return logAfter(store, queue, unread.through - 1, 1, log);
    return logBefore(store, queue, unread.through + 1, entriesPerRead, log);
  }
}
