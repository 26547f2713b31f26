import { MINUTE, SECOND } from '../../core/duration.ts';
import type { Log } from '../../core/log.ts';

/** Bytes that may wait in one outlet, past which copies are dropped: a slow target must not fill the memory. */
const MAX_WAITING = 8 * 1024 * 1024;
/** How long a closing outlet goes on with what waits. */
export const CLOSE_PATIENCE = 2 * SECOND;
export const STOPPED = 'forwarding has stopped';

const WARN_EVERY = MINUTE;
/** A command's failures can each have other words. */
const MAX_CAUSES = 5;

/** The way out to one target. Nothing in it waits or throws; what cannot be sent is counted. */
export abstract class Outlet {
  readonly counts = { sent: 0, lost: 0 };
  /** An address, a program or a file. Never a command's arguments, which may hold a secret. */
  readonly name: string;
  /** Bytes of the copies that are not sent yet. */
  protected waiting = 0;
  private readonly log: Log;
  private readonly losses = new Map<string, number>();
  private quiet: NodeJS.Timeout | undefined;

  constructor(name: string, log: Log) {
    this.name = name;
    this.log = log;
  }

  get full(): boolean {
    return this.waiting >= MAX_WAITING;
  }

  /** `words` is the command line of this one trap, for a command. */
  abstract send(copy: Buffer, words?: string[]): void;

  /** Sends what is waiting, for a bounded time. */
  protected abstract finish(): Promise<void>;

  /** Says so at once, and then at most once a minute. */
  lose(cause: string, count = 1): void {
    this.counts.lost += count;
    const listed = this.losses.has(cause) || this.losses.size < MAX_CAUSES ? cause : 'other causes';
    this.losses.set(listed, (this.losses.get(listed) ?? 0) + count);
    if (!this.quiet) this.reportLosses();
  }

  async close(): Promise<void> {
    await this.finish();
    clearTimeout(this.quiet);
    this.reportLosses();
  }

  private reportLosses(): void {
    this.quiet = this.losses.size > 0 ? setTimeout(() => this.reportLosses(), WARN_EVERY).unref() : undefined;
    for (const [cause, count] of this.losses)
      this.log.warn(`traps were not forwarded to ${this.name}: ${cause}`, { count });
    this.losses.clear();
  }
}
