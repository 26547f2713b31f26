import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../../core/log.ts';
import { errorMessage } from '../../core/problem.ts';
import { MEBIBYTE } from '../../core/text-file.ts';
import { ThrottledLog } from '../../core/throttled-log.ts';
import type { Envelope } from '../format/jobs.ts';
import type { RedisStore } from '../redis/redis-store.ts';
import { BacklogGauge } from '../runtime/backlog-gauge.ts';
import { enqueue } from '../runtime/producer.ts';
import { storeTally } from '../runtime/tally.ts';
import type { Spool } from './spool.ts';

const RETRY_MS = 100;
/** A batch that Redis has not taken in this time goes to disk, which bounds what a crash can lose. */
const SPILL_AFTER_MS = 250;
/** The limits count a batch's bytes before compression, as a measure of work. The spool does not keep that. */
const USUAL_COMPRESSION = 4;
/** What may wait in memory when the disk takes nothing. */
const MEMORY_BYTES = 16 * MEBIBYTE;

export interface UplinkLimits {
  /** Bytes in the queue from which the noisiest sources are shed. At twice that, batches wait on disk. */
  backlog: number;
  spool: number;
}

interface Parcel {
  envelope: Envelope;
  bytes: number;
  since: number;
}

/** Gets one partition's batches into its queue, in order: from the spool first, then from memory. */
export class QueueWriter {
  limits: UplinkLimits;
  readonly gauge = new BacklogGauge();
  private readonly queue: string;
  private readonly store: RedisStore;
  private readonly spool: Spool;
  private readonly onStored: (envelope: Envelope) => void;
  private readonly troubles: ThrottledLog;
  private readonly waiting: Parcel[] = [];
  private waitingBytes = 0;
  private open = false;
  private sending = false;

  constructor(
    queue: string,
    store: RedisStore,
    spool: Spool,
    limits: UplinkLimits,
    log: Log,
    onStored: (envelope: Envelope) => void,
  ) {
    this.queue = queue;
    this.store = store;
    this.spool = spool;
    this.limits = limits;
    this.onStored = onStored;
    this.troubles = new ThrottledLog(log);
  }

  get idle(): boolean {
    return this.waiting.length === 0 && this.spool.empty;
  }

  get spooled(): number {
    return this.spool.bytes;
  }

  /** Below 1, everything is admitted. From 1 to 2, less and less of what the noisiest sources send. At 2, nothing. */
  get pressure(): number {
    const stored = (2 * this.spool.bytes) / this.limits.spool;
    const held = (2 * this.waitingBytes) / MEMORY_BYTES;
    // While the spool drains, a full queue is no overload: what comes in waits its turn on disk.
    const queued = this.spool.empty && this.store.connected ? this.gauge.bytes / this.limits.backlog : 0;
    return Math.max(stored, held, Math.min(queued, 1.99));
  }

  /** Nothing goes to Redis before this, which is called once its layout has been checked. */
  start(): void {
    this.open = true;
    // An earlier run may have left a backlog.
    this.measure().catch((error) => this.store.complain(error));
    void this.send();
  }

  add(envelope: Envelope, bytes: number): void {
    this.waiting.push({ envelope, bytes, since: performance.now() });
    this.waitingBytes += bytes;
    if (!this.store.connected || !this.spool.empty) this.spill();
    void this.send();
  }

  /** Called a few times a second while there is traffic. */
  tend(): void {
    const [oldest] = this.waiting;
    if (oldest && performance.now() - oldest.since > SPILL_AFTER_MS) this.spill();
    if (!this.sending && this.open && this.store.connected && this.gauge.jobs > 1) {
      this.measure().catch((error) => this.store.complain(error));
    }
  }

  /** Moves what waits in memory to disk. False where some of it had to stay. */
  spill(): boolean {
    try {
      for (let [parcel] = this.waiting; parcel; [parcel] = this.waiting) {
        this.spool.append(JSON.stringify(parcel.envelope));
        this.dropFirst();
      }
      return true;
    } catch (error) {
      this.troubles.warn('write', `cannot write the spool, so traps wait in memory: ${errorMessage(error)}`);
      return false;
    }
  }

  private async send(): Promise<void> {
    if (this.sending || !this.open) return;
    this.sending = true;
    while (!this.idle) {
      try {
        if (this.gauge.bytes < 2 * this.limits.backlog) await this.sendFirst();
        else await sleep(RETRY_MS).then(() => this.measure());
      } catch (error) {
        this.store.complain(error);
        await sleep(RETRY_MS);
      }
    }
    this.sending = false;
  }

  private async sendFirst(): Promise<void> {
    const line = this.spool.peek();
    const parcel = line === undefined ? this.waiting[0] : this.unpack(line);
    if (parcel) {
      const { store, queue } = this;
      this.gauge.added(parcel.bytes);
      await enqueue(store, queue, parcel.envelope);
      this.onStored(parcel.envelope);
      // Only now, or a crash in between would leave traps counted as received that no queue holds.
      await Promise.all([storeTally(store, queue, parcel.envelope), this.measure()]);
    }
    // One that was spilled while under way is sent again from the spool, and the stage skips it.
    if (line !== undefined) this.spool.shift();
    else if (parcel && this.waiting[0] === parcel) this.dropFirst();
  }

  private unpack(line: string): Omit<Parcel, 'since'> | undefined {
    try {
      return { envelope: JSON.parse(line), bytes: line.length * USUAL_COMPRESSION };
    } catch {
      this.troubles.warn('damaged', `a batch in the spool of ${this.queue} is damaged, and its traps are lost`);
      return undefined;
    }
  }

  private dropFirst(): void {
    this.waitingBytes -= this.waiting.shift()?.bytes ?? 0;
  }

  private async measure(): Promise<void> {
    this.gauge.measured(await this.store.depth(this.queue));
  }
}
