import type { Log } from '../../core/log.ts';
import { type BatchRecord, BatchWriter, packBatch } from '../format/batch.ts';
import type { Envelope, TrapsInput } from '../format/jobs.ts';
import type { RedisStore } from '../redis/redis-store.ts';
import type { Producer } from '../runtime/producer.ts';
import type { DropCounter } from './drop-counter.ts';
import { QueueWriter, type UplinkLimits } from './queue-writer.ts';
import type { Spool } from './spool.ts';

const MAX_BATCH_BYTES = 384 * 1024;
/**
 * The time between two batches, at the least and at the most: with an inform waiting, at a low rate, and in a storm.
 * A trap that comes after a pause does not wait.
 */
const INTERVAL_MS = { inform: [2, 2], calm: [16, 100], storm: [40, 40] } as const;
const STORM_TRAPS_A_MILLISECOND = 3;
/** Informs past this many wait for no answer; their senders try again. */
const MAX_UNANSWERED = 20_000;

export interface BatcherParts {
  store: RedisStore;
  producer: Producer;
  drops: DropCounter;
  log: Log;
}

/** Collects one partition's traps into jobs, and answers each inform once its job is in Redis. */
export class Batcher {
  readonly writer: QueueWriter;
  private readonly queue: string;
  private readonly parts: BatcherParts;
  private readonly batchWriter = new BatchWriter();
  private answers: (() => void)[] = [];
  private readonly unanswered = new Map<number, (() => void)[]>();
  private unansweredCount = 0;
  private timer: NodeJS.Timeout | undefined;
  private sealedAt = 0;
  private storming = false;

  constructor(queue: string, spool: Spool, limits: UplinkLimits, parts: BatcherParts) {
    this.queue = queue;
    this.parts = parts;
    this.writer = new QueueWriter(queue, parts.store, spool, limits, parts.log, (envelope) => this.answer(envelope));
  }

  get empty(): boolean {
    return this.batchWriter.count === 0;
  }

  add(record: BatchRecord, pdu: Buffer, answer?: () => void): void {
    this.batchWriter.add(record, pdu);
    const waits = answer !== undefined && this.unansweredCount < MAX_UNANSWERED;
    if (waits) {
      this.answers.push(answer);
      this.unansweredCount++;
    }
    if (this.batchWriter.size >= MAX_BATCH_BYTES) this.seal();
    else if (this.batchWriter.count === 1 || (waits && this.answers.length === 1)) this.linger();
  }

  /** Closes the batch. An empty one still carries the count of drops. */
  seal(): void {
    clearTimeout(this.timer);
    const { producer, drops } = this.parts;
    const now = performance.now();
    this.storming = this.batchWriter.count > (now - this.sealedAt) * STORM_TRAPS_A_MILLISECOND;
    this.sealedAt = now;
    const { tally, ...losses } = drops.take(this.batchWriter.count);
    const batch = this.batchWriter.take();
    const input: TrapsInput = {
      type: 'traps',
      batch: packBatch(batch).toString('base64'),
      listener: producer.id,
      ...losses,
    };
    const envelope = { ...producer.wrap(this.queue, [JSON.stringify(input)]), tally, storm: this.storming };
    if (this.answers.length > 0) this.unanswered.set(envelope.sequence, this.answers);
    this.answers = [];
    this.writer.add(envelope, batch.length);
  }

  /** A job costs as much as a hundred traps, so the further behind the correlator is, the fewer jobs it gets. */
  private linger(): void {
    const behind = this.writer.spooled > 0 ? Number.POSITIVE_INFINITY : this.writer.gauge.jobs - 2;
    const [least, most] = this.answers.length > 0 ? INTERVAL_MS.inform : INTERVAL_MS[this.storming ? 'storm' : 'calm'];
    // On one beat for all partitions, so that dispatch can take what they make of it in one commit.
    const due = least * Math.round((this.sealedAt + Math.min(Math.max(least, behind), most)) / least);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.seal(), Math.max(0, due - performance.now()));
  }

  private answer({ producer, sequence }: Envelope): void {
    const answers = producer === this.parts.producer.id && this.unanswered.get(sequence);
    if (!answers) return;
    this.unanswered.delete(sequence);
    this.unansweredCount -= answers.length;
    for (const answer of answers) answer();
  }
}
