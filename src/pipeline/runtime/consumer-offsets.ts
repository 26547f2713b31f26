import { DAY } from '../../core/duration.ts';
import type { Writes } from '../../core/records.ts';
import type { Envelope } from '../format/jobs.ts';

const MARK_PREFIX = '~mark:';

/** Far longer than a finished job can wait in a spool or an outbox to be queued again. */
const KEPT_FOR = 90 * DAY;

/** The last job that a stage took from each producer. They are records, so they commit with the stage's state. */
export class ConsumerOffsets {
  private readonly sequences = new Map<string, number>();
  private readonly writes: Writes = new Map();

  /** Takes its own records out of `records`. */
  constructor(records: Map<string, string>, now: number) {
    for (const [key, value] of records) {
      if (!key.startsWith(MARK_PREFIX)) continue;
      records.delete(key);
      const [sequence, at]: [number, number] = JSON.parse(value);
      if (now - at > KEPT_FOR) this.writes.set(key, null);
      else this.sequences.set(key.slice(MARK_PREFIX.length), sequence);
    }
  }

  last(producer: string): number {
    return this.sequences.get(producer) ?? 0;
  }

  done({ producer, sequence }: Envelope, now: number): void {
    this.sequences.set(producer, sequence);
    this.writes.set(MARK_PREFIX + producer, JSON.stringify([sequence, now]));
  }

  moveWritesTo(writes: Writes): void {
    for (const [key, value] of this.writes) writes.set(key, value);
    this.writes.clear();
  }
}
