import { HOUR } from '../../core/duration.ts';
import type { Records, Writes } from '../../core/records.ts';
import type { Commit } from '../../core/stage.ts';
import { BatchReader, BatchWriter, packBatch } from '../format/batch.ts';
import { FLOOD_STARTS, type FloodStart, readFloodStarts } from '../format/flood-starts.ts';

/** The trap log counts a large trap as several, so that its limit bounds its bytes too. */
const BYTES_A_TRAP = 1024;
const LEAST_ALLOWANCE = 20;
const MAX_SENDERS = 100_000;
const MAX_STARTS = 200;

type Entry = NonNullable<Commit['log']>[number];

interface Sender {
  /** Its weight in traps, halved each hour. */
  recent: number;
  /** What it has put in the ordinary log since it was last noisy. */
  logged: number;
}

/**
 * Sorts a partition's traps into its two logs. A device that has lately sent over a hundredth of what the trap log
 * holds is noisy, and its traps go to the flood log, where they can push out no quiet device's.
 */
export class TrapLogger {
  private readonly allowance: number;
  private readonly senders = new Map<string, Sender>();
  private readonly starts: FloodStart[];
  private startsChanged = false;
  private halvedAt: number | undefined;
  /** For each trap of the batch in hand, whether its device is noisy. */
  private noisy: boolean[] = [];
  private readonly entries: Entry[] = [];

  constructor(count: number, records: Records) {
    this.allowance = Math.max(LEAST_ALLOWANCE, count / 100);
    this.starts = readFloodStarts(records.get(FLOOD_STARTS));
  }

  /** Called for each trap of a batch that is to be logged, in order. */
  note({ origin, receivedAt, start, end }: BatchReader): void {
    let sender = this.senders.get(origin);
    if (!sender) {
      // Forged addresses must not grow it without end.
      if (this.senders.size >= MAX_SENDERS) this.halve(1);
      sender = { recent: 0, logged: 0 };
      this.senders.set(origin, sender);
    }
    const weight = Math.max(1, (end - start) / BYTES_A_TRAP);
    sender.recent += weight;
    const isNoisy = sender.recent > this.allowance;
    this.noisy.push(isNoisy);
    if (!isNoisy) sender.logged += weight;
    else if (sender.logged > 0) {
      this.starts.push({ origin, until: receivedAt, weight: Math.floor(sender.logged) });
      if (this.starts.length > MAX_STARTS) this.starts.shift();
      this.startsChanged = true;
      sender.logged = 0;
    }
  }

  /** Ends the batch. `stored` is its stored form, where none of its traps has been struck out. */
  log(bytes: Buffer, stored: Buffer | undefined, now: number): void {
    const { noisy } = this;
    this.noisy = [];
    const [flood] = noisy;
    if (flood === undefined) return;
    if (noisy.includes(!flood)) this.split(bytes, noisy);
    else this.add(bytes, noisy.length, flood, stored);

    this.halvedAt ??= now;
    const hours = Math.floor((now - this.halvedAt) / HOUR);
    if (hours > 0) this.halve(hours);
    this.halvedAt += Math.max(0, hours) * HOUR;
  }

  take(writes: Writes): Entry[] {
    if (this.startsChanged) writes.set(FLOOD_STARTS, JSON.stringify(this.starts));
    this.startsChanged = false;
    return this.entries.splice(0);
  }

  private split(bytes: Buffer, noisy: boolean[]): void {
    const [quiet, flood] = [new BatchWriter(), new BatchWriter()];
    const record = new BatchReader(bytes);
    for (let at = 0; record.next(); at++)
      (noisy[at] ? flood : quiet).add(record, bytes.subarray(record.start, record.end));
    for (const writer of [quiet, flood]) {
      const { count } = writer;
      this.add(writer.take(), count, writer === flood);
    }
  }

  private add(bytes: Buffer, traps: number, flood: boolean, data = packBatch(bytes)): void {
    this.entries.push({ data, weight: Math.max(traps, bytes.length / BYTES_A_TRAP), flood });
  }

  private halve(times: number): void {
    for (const [origin, sender] of this.senders) {
      sender.recent /= 2 ** times;
      if (sender.recent < 1) this.senders.delete(origin);
    }
    if (this.senders.size > MAX_SENDERS / 2) this.senders.clear();
  }
}
