import { setTimeout as sleep } from 'node:timers/promises';
import { formatDuration } from '../../core/duration.ts';
import type { Log } from '../../core/log.ts';
import { type Command, runCommand } from '../../core/run-command.ts';
import { settlesWithin } from '../../core/waiting.ts';
import { CLOSE_PATIENCE, Outlet, STOPPED } from './outlet.ts';
import type { CommandTarget } from './settings.ts';

const MAX_WAITING_TRAPS = 10_000;
/** Starting a process stops the thread that runs the rules. All commands together may have this share of its time. */
const SHARE_OF_THREAD = 1 / 3;
let nextStartAt = 0;

interface Job {
  input: Buffer;
  words: string[];
  size: number;
}

/** Runs a command once for each trap, in the order of the traps. */
export class CommandOutlet extends Outlet {
  private readonly settings: CommandTarget;
  private readonly folder: string;
  private readonly jobs: Job[] = [];
  private readonly workers = new Set<Promise<void>>();
  private readonly running = new Set<AbortController>();
  private closed = false;

  constructor(settings: CommandTarget, folder: string, log: Log) {
    super(settings.command[0] ?? '', log);
    this.settings = settings;
    this.folder = folder;
  }

  override get full(): boolean {
    return super.full || this.jobs.length >= MAX_WAITING_TRAPS;
  }

  send(input: Buffer, words: string[] = this.settings.command): void {
    const size = words.reduce((sum, word) => sum + word.length, input.length);
    if (this.closed) this.lose(STOPPED);
    else {
      this.jobs.push({ input, words, size });
      this.waiting += size;
      if (this.workers.size < this.settings.concurrency) this.addWorker();
    }
  }

  protected async finish(): Promise<void> {
    await settlesWithin(Promise.all(this.workers), CLOSE_PATIENCE);
    this.closed = true;
    if (this.jobs.length > 0) this.lose(STOPPED, this.jobs.splice(0).length);
    for (const run of this.running) run.abort(new Error(STOPPED));
    // A command that runs as another user cannot be ended.
    await settlesWithin(Promise.all(this.workers), CLOSE_PATIENCE);
  }

  private addWorker(): void {
    const work = async (): Promise<void> => {
      do {
        do await sleep(Math.max(0, nextStartAt - performance.now()));
        while (performance.now() < nextStartAt);
        const job = this.jobs.shift();
        if (job) await this.run(job);
      } while (this.jobs.length > 0);
      this.workers.delete(worker);
    };
    const worker = work();
    this.workers.add(worker);
  }

  private async run({ input, words, size }: Job): Promise<void> {
    const { env, timeout } = this.settings;
    const command: Command = { command: words, env, folder: this.folder };
    const abort = new AbortController();
    const timer = setTimeout(() => abort.abort(new Error(`it did not end in ${formatDuration(timeout)}`)), timeout);
    this.waiting -= size;
    this.running.add(abort);
    const before = performance.now();
    const ended = runCommand(command, input, abort.signal);
    nextStartAt = before + (performance.now() - before) / SHARE_OF_THREAD;
    const failure = await ended;
    clearTimeout(timer);
    this.running.delete(abort);
    if (failure) this.lose(failure.cause);
    else this.counts.sent++;
  }
}
