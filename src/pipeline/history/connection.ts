import { Worker } from 'node:worker_threads';
import type { Database } from './sql/database.ts';
import type { HistoryTarget } from './target.ts';
import type { Reply, Request, Tasks } from './thread.ts';

const MAX_WAITING = 64;
/** Rows live briefly, so a larger nursery only costs memory. */
const NURSERY_MB = 4;

type ArgumentsOf<Task> = Task extends (database: Database, ...args: infer Rest) => unknown ? Rest : never;

/** The history database cannot be used now. The message holds no secret. */
export class HistoryError extends Error {}

/** A connection to the history database on a thread of its own, which starts with the first request. */
export class HistoryConnection {
  private readonly target: HistoryTarget;
  private thread: Worker | undefined;
  private settle: ((reply: Reply) => void) | undefined;
  private last: Promise<unknown> = Promise.resolve();
  private waiting = 0;

  constructor(target: HistoryTarget) {
    this.target = target;
  }

  async run<Name extends keyof Tasks>(
    task: Name,
    ...args: ArgumentsOf<Tasks[Name]>
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    if (this.waiting >= MAX_WAITING) throw new HistoryError(`${MAX_WAITING} requests wait for the history database`);
    this.waiting++;
    const replied = this.last.then(() => this.ask({ task, args })).finally(() => this.waiting--);
    this.last = replied.catch(() => {});
    const reply = await replied;
    if ('error' in reply) throw new HistoryError(`the history database (${this.target.label}) fails: ${reply.error}`);
    return reply.result as Awaited<ReturnType<Tasks[Name]>>;
  }

  private ask(request: Request): Promise<Reply> {
    this.thread ??= this.start();
    this.thread.postMessage(request);
    return new Promise((resolve) => {
      this.settle = resolve;
    });
  }

  private start(): Worker {
    const thread = new Worker(new URL('./thread.js', import.meta.url), {
      workerData: this.target,
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: NURSERY_MB },
    });
    thread.on('message', (reply: Reply) => this.settle?.(reply));
    thread.on('error', (error) => {
      this.thread = undefined;
      this.settle?.({ error: error.message });
    });
    thread.unref();
    return thread;
  }
}
