import { setImmediate } from 'node:timers/promises';
import type { Job, Worker } from 'bullmq';
import { errorMessage } from '../../core/problem.ts';
import { ThrottledLog } from '../../core/throttled-log.ts';
import { settlesWithin } from '../../core/waiting.ts';
import type { Envelope } from '../format/jobs.ts';
import { bullmq } from '../redis/libraries.ts';
import { LOG_NAMES, trimLogByAge } from '../redis/stage-log.ts';
import type { StageContext, StageDefinition } from './definition.ts';
import { jobsAfter } from './gather.ts';
import { Lease } from './lease.ts';
import { LeaseLostError, PoisonJobError, StageSession } from './stage-session.ts';

const STOP_MS = 8000;

interface Holding {
  lease: Lease;
  session?: StageSession;
  worker?: Worker<Envelope>;
}

/** Runs one queue's logic in this process for as long as the process holds the queue's lease. */
export class Stage {
  definition: StageDefinition;
  private readonly context: StageContext;
  private readonly faults: ThrottledLog;
  private readonly poisoned = new Set<string>();
  private holding: Holding | undefined;

  constructor(definition: StageDefinition, context: StageContext) {
    this.definition = definition;
    this.context = context;
    this.faults = new ThrottledLog(context.log);
  }

  get held(): boolean {
    return this.holding !== undefined;
  }

  /** Takes the stage if nobody has it. `beforeBuild` is told how many records are about to hold the thread up. */
  async acquire(beforeBuild?: (records: number) => Promise<void>): Promise<void> {
    const { store } = this.context;
    if (this.definition.dormant && !(await store.redis.exists(store.key(this.definition.queue, 'records')))) return;
    const holding: Holding = { lease: new Lease(store, this.definition.queue) };
    const outbox = await holding.lease.acquire();
    if (outbox === null) return;
    this.holding = holding;
    const fail = (error: unknown): void => this.abandon(holding, error);
    try {
      const records = await store.records(this.definition.queue);
      await beforeBuild?.(records.size);
      if (this.holding !== holding) return;
      holding.session = new StageSession(this.definition, this.context, holding.lease, records, fail);
      await holding.session.begin(outbox, this.poisoned);
      if (this.holding === holding) holding.worker = this.startWorker(holding, holding.session);
    } catch (error) {
      fail(error);
    }
  }

  async renew(milliseconds: number): Promise<void> {
    const { holding } = this;
    if (holding && !(await holding.lease.renew(milliseconds))) this.abandon(holding, new LeaseLostError());
  }

  /** Finishes the job in hand and gives the stage up. */
  async release(): Promise<void> {
    const { holding } = this;
    if (!holding) return;
    const finish = async (): Promise<void> => {
      await holding.worker?.close();
      await holding.session?.finish();
    };
    await settlesWithin(finish(), this.context.store.connected ? STOP_MS : 0);
    if (this.holding === holding) await settlesWithin(this.drop(holding), 1000);
  }

  unsettle(): void {
    this.holding?.session?.unsettle();
  }

  async trimLog(): Promise<void> {
    const { store, now } = this.context;
    if (!this.holding) return;
    for (const log of LOG_NAMES) await trimLogByAge(store, this.definition.queue, now() - this.definition.log.age, log);
  }

  private startWorker(holding: Holding, session: StageSession): Worker<Envelope> {
    const { store } = this.context;
    const [name, options] = store.address(this.definition.queue);
    const worker = new bullmq.Worker<Envelope>(name, (job) => this.process(holding, session, job), {
      ...options,
      // Order and recovery come from the lease and the consumer offsets. BullMQ's own stall check only tidies up after them.
      lockDuration: 6000,
      stalledInterval: 10_000,
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      drainDelay: 10,
      runRetryDelay: 250,
    });
    worker.on('error', (error) => {
      // A lock that ran out in a pause: the job comes round again and is skipped.
      if (!/lock|not in the active state|Missing key/i.test(error.message)) store.complain(error);
    });
    return worker;
  }

  private async process(holding: Holding, session: StageSession, first: Job<Envelope>): Promise<void> {
    if (this.poisoned.delete(first.id ?? '')) throw new bullmq.UnrecoverableError('this job made its stage fail');
    const { worker } = holding;
    const queue = this.context.store.queue(this.definition.queue);
    const others: Job<Envelope>[] = [];
    try {
      await session.take(first.data, this.poisoned);
      const gathers = worker && this.poisoned.size === 0;
      for await (const jobs of gathers
        ? jobsAfter(first, worker, queue, this.definition.jobsComeTogether ?? false)
        : []) {
        others.push(...jobs);
        for (const job of jobs) {
          if (session.isFull) await session.startStoring();
          await session.take(job.data, this.poisoned);
          // Other stages, and the API, share this thread.
          await setImmediate();
        }
      }
      await session.storeTaken();
    } catch (error) {
      this.abandon(holding, error);
      // Each goes to the front, so last first. Where this fails too, the next owner finds them among the active jobs.
      await Promise.allSettled([first, ...others].reverse().map((job) => job.moveToWait(job.token)));
      throw new bullmq.WaitingError();
    }
    await Promise.allSettled(others.map((job) => job.moveToCompleted(undefined, job.token ?? '', false)));
  }

  private abandon(holding: Holding, error: unknown): void {
    if (this.holding !== holding) return;
    const { queue } = this.definition;
    if (error instanceof PoisonJobError) this.poisoned.add(error.job);
    if (error instanceof LeaseLostError) {
      this.faults.warn('deposed', `${queue} passed to another process, or Redis lost recent writes`);
    } else {
      const cause = error instanceof PoisonJobError ? error.cause : error;
      const kept =
        error instanceof PoisonJobError ? `; job ${error.job} is set aside among the queue's failed jobs` : '';
      const stack = cause instanceof Error ? cause.stack : undefined;
      this.faults.warn(errorMessage(cause), `${queue} failed and starts again from its stored state${kept}`, { stack });
    }
    void this.drop(holding);
  }

  private async drop(holding: Holding): Promise<void> {
    this.holding = undefined;
    holding.session?.end();
    await Promise.allSettled([holding.worker?.close(true), holding.lease.release()]);
  }
}
