import { setTimeout as sleep } from 'node:timers/promises';
import { unpackJson } from '../../core/compress.ts';
import type { Commit, StageHost, StageLogic } from '../../core/stage.ts';
import { TimeSlice } from '../../core/time-slice.ts';
import type { Envelope } from '../format/jobs.ts';
import { ConsumerOffsets } from './consumer-offsets.ts';
import type { StageContext, StageDefinition } from './definition.ts';
import type { Lease } from './lease.ts';
import { type OutboxBatch, StageOutbox } from './outbox.ts';
import { type PackedCommit, packCommit } from './pack-commit.ts';
import { jobId } from './producer.ts';
import { storeTally } from './tally.ts';

const RETRY_MS = 250;
const LONGEST_TIMER_MS = 1000;
/** After a start or an outage, how long listeners get to bring in their spools before deadlines fire. */
const SETTLE_MS = 1500;
/** A larger commit takes much memory and holds the next stage up. Smaller ones write a flapping alert again and again. */
const FULL_COMMIT = { alerts: 5000, changes: 15_000 };

/** The stage has passed to another owner, or its state in memory can no longer be trusted. */
export class LeaseLostError extends Error {}

/** A stage's logic threw on an input. */
export class PoisonJobError extends Error {
  readonly job: string;

  constructor(envelope: Envelope, cause: unknown) {
    super('a job could not be processed', { cause });
    this.job = jobId(envelope.producer, envelope.sequence);
  }
}

/** One stage's state in memory under a lease: it takes inputs once and in order, fires deadlines, and commits. */
export class StageSession implements StageHost {
  readonly now: () => number;
  private readonly definition: StageDefinition;
  private readonly context: StageContext;
  private readonly lease: Lease;
  private readonly offsets: ConsumerOffsets;
  private readonly outbox: StageOutbox;
  private readonly logic: StageLogic<unknown>;
  private readonly onFailure: (error: unknown) => void;
  /** Of the jobs that await their commit, the last of each producer. */
  private readonly taken = new Map<string, Envelope>();
  private turns: Promise<unknown> = Promise.resolve();
  /** The commit on its way to Redis. The logic may take further inputs meanwhile. */
  private storing: Promise<unknown> = Promise.resolve();
  private failure: unknown;
  private timer: NodeJS.Timeout | undefined;
  private settledAt = performance.now() + SETTLE_MS;
  private state: 'running' | 'stopping' | 'ended' = 'running';

  constructor(
    definition: StageDefinition,
    context: StageContext,
    lease: Lease,
    records: Map<string, string>,
    onFailure: (error: unknown) => void,
  ) {
    this.definition = definition;
    this.context = context;
    this.now = context.now;
    this.lease = lease;
    this.onFailure = onFailure;
    this.offsets = new ConsumerOffsets(records, this.now());
    this.outbox = new StageOutbox(context.store);
    this.logic = definition.build(records, this);
  }

  /** Picks up where the last owner stopped: its outbox, then the jobs that it had in hand. */
  async begin(outbox: string, poisoned: ReadonlySet<string>): Promise<void> {
    await this.serially(() => this.publish(StageOutbox.read(outbox)));
    const active = await this.context.store.queue(this.definition.queue).getActive();
    for (const job of active) if (job && !poisoned.has(job.id ?? '')) await this.take(job.data, poisoned);
    if (!this.definition.deadlinesWaitForJobs) this.logic.advance(this.now());
    await this.storeTaken();
  }

  /** Gives a job to the logic. It is done only after `storeTaken`. */
  async take(envelope: Envelope, poisoned: ReadonlySet<string>): Promise<void> {
    const isFirst = this.taken.size === 0;
    this.taken.set(envelope.producer, envelope);
    while (isFirst && this.definition.waitsForRoom && (await this.persist(() => this.outbox.congested())))
      await sleep(20);
    await this.serially(async () => {
      for (const due of await this.dueUpTo(envelope, poisoned)) await this.consume(due);
    });
  }

  /** Whether the jobs in hand should be stored before any more are taken. */
  get isFull(): boolean {
    const { changes = 0, alerts = 0 } = this.logic.uncommitted ?? {};
    return changes >= FULL_COMMIT.changes || Math.min(changes, alerts) >= FULL_COMMIT.alerts;
  }

  async storeTaken(): Promise<void> {
    await this.startStoring();
    await this.storing;
  }

  /** Resolves once the jobs in hand are on their way to Redis. They are done only after `storeTaken`. */
  async startStoring(): Promise<void> {
    const jobs = [...this.taken.values()];
    this.taken.clear();
    await this.serially(() => this.startCommit(jobs));
  }

  owns(): boolean {
    return this.state !== 'ended' && this.lease.sure;
  }

  async commit(): Promise<boolean> {
    try {
      await this.serially(() => this.startCommit());
      await this.storing;
      return true;
    } catch (error) {
      this.onFailure(error);
      return false;
    }
  }

  /** Lets the logic finish what it is doing, and stores that. */
  async finish(): Promise<void> {
    if (this.state !== 'running') return;
    this.state = 'stopping';
    await this.logic.stop?.();
    await this.commit();
  }

  end(): void {
    if (this.state === 'running') void this.logic.stop?.();
    this.state = 'ended';
    clearTimeout(this.timer);
  }

  /** Redis has just been away. */
  unsettle(): void {
    this.settledAt = performance.now() + SETTLE_MS;
  }

  /** The job if it is new, after any of its producer's that a former owner took from the queue and left undone. */
  private async dueUpTo(envelope: Envelope, poisoned: ReadonlySet<string>): Promise<Envelope[]> {
    const last = this.offsets.last(envelope.producer);
    if (envelope.sequence <= last) return [];
    const due = [envelope];
    for (let sequence = envelope.sequence - 1; sequence > last; sequence--) {
      const id = jobId(envelope.producer, sequence);
      const job = await this.persist(() => this.context.store.queue(this.definition.queue).getJob(id));
      if (!job) break;
      if (!job.failedReason && !poisoned.has(id)) due.unshift(job.data);
    }
    return due;
  }

  private async consume(envelope: Envelope): Promise<void> {
    const slice = new TimeSlice();
    try {
      for (const input of envelope.inputs) {
        this.logic.consume(unpackJson(input), this.now());
        if (slice.due) await slice.rest();
      }
    } catch (error) {
      throw new PoisonJobError(envelope, error);
    }
    this.offsets.done(envelope, this.now());
  }

  /** One commit at a time. After one that failed, memory is ahead of Redis and none may follow. */
  private async startCommit(jobs: Envelope[] = []): Promise<void> {
    await this.storing;
    if (this.state === 'ended') throw new LeaseLostError();
    // A listener tallies each batch before it queues the next, so only its last one can be in doubt.
    const tallied = jobs.map((last) => this.persist(() => storeTally(this.context.store, this.definition.queue, last)));
    this.storing = Promise.all([...tallied, this.write()]);
    this.storing.catch((error) => {
      this.failure = error;
      this.end();
    });
  }

  private async write(): Promise<void> {
    const { packed, outputs, afterwards } = this.seal();
    if (packed) {
      const store = (): Promise<boolean> =>
        this.lease.commit(packed, outputs.text, this.now(), this.definition.log.weight);
      if (!(await this.persist(store))) throw new LeaseLostError();
      await this.publish(outputs);
    }
    afterwards?.();
    this.schedule();
  }

  /** Only bytes wait for Redis. Records that did would outlive the young heap, and cost a full collection. */
  private seal(): Pick<Commit, 'afterwards'> & { packed: PackedCommit | undefined; outputs: OutboxBatch } {
    const commit = this.logic.takeCommit();
    this.offsets.moveWritesTo(commit.writes);
    const packed = isEmpty(commit) ? undefined : packCommit(commit);
    commit.writes.clear();
    return { packed, outputs: this.outbox.seal(commit.outputs ?? []), afterwards: commit.afterwards };
  }

  private async publish(outputs: OutboxBatch): Promise<void> {
    await this.persist(() => this.outbox.publish(outputs));
    this.lease.markPublished();
  }

  private schedule(atLeast = 0): void {
    clearTimeout(this.timer);
    const deadline = this.logic.nextDeadline();
    if (deadline === null || this.state !== 'running') return;
    // Timers count elapsed time and deadlines are times of day, so a long wait looks at the clock now and then.
    const wait = Math.min(Math.max(deadline - this.now(), atLeast), LONGEST_TIMER_MS);
    this.timer = setTimeout(() => this.wake().catch(this.onFailure), wait);
  }

  private async wake(): Promise<void> {
    if ((this.logic.nextDeadline() ?? Number.POSITIVE_INFINITY) > this.now()) return this.schedule(1);
    if (this.definition.deadlinesWaitForJobs) {
      const queue = this.context.store.queue(this.definition.queue);
      const waiting = await this.persist(() => queue.getWaitingCount());
      if (waiting > 0 || performance.now() < this.settledAt) return this.schedule(50);
    }
    await this.serially(async () => {
      // The commit of the jobs in hand sets the timer again.
      if (this.state !== 'running' || this.taken.size > 0) return;
      this.logic.advance(this.now());
      await this.startCommit();
    });
    await this.storing;
  }

  /** A commit holds whole jobs, so none is taken from the logic in the middle of one. */
  private serially(work: () => Promise<void>): Promise<void> {
    const result = this.turns.then(() => {
      if (this.state === 'ended') throw this.failure ?? new LeaseLostError();
      return work();
    });
    this.turns = result.catch(() => this.end());
    return result;
  }

  /** Tries until Redis takes it: memory and disk come back, and giving up would lose work. */
  private async persist<Result>(attempt: () => Promise<Result>): Promise<Result> {
    while (this.state !== 'ended') {
      try {
        return await attempt();
      } catch (error) {
        this.context.store.complain(error);
        this.unsettle();
        await sleep(RETRY_MS);
      }
    }
    throw new LeaseLostError();
  }
}

function isEmpty({ writes, outputs, log, counts, journal }: Commit): boolean {
  return (
    writes.size === 0 && !journal && !outputs?.length && !log?.length && !Object.values(counts ?? {}).some(Boolean)
  );
}
