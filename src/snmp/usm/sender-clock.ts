import type { EngineTime } from './cipher.ts';

/** Seconds (RFC 3414 §2.2.3). */
export const TIME_WINDOW = 150;

/** An engine that reaches this boot count stays there, and needs new keys (RFC 3414 §2.2.2). */
export const LAST_BOOT = 2 ** 31 - 1;

/** What is known of the clock of an engine that sends traps (RFC 3414 §3.2, step 7b). */
export class SenderClock implements EngineTime {
  boots = 0;
  /** The latest time that it has sent. */
  time = 0;
  /** Who sent that, and when. */
  source = '';
  private heardAt = 0;

  /** Whether an authenticated trap is timely. One that is moves the clock on. */
  admit({ boots, time }: EngineTime, source: string, now: number): boolean {
    if (boots === LAST_BOOT) return false;
    if (boots > this.boots || (boots === this.boots && time > this.time)) {
      this.boots = boots;
      this.time = time;
      this.source = source;
      this.heardAt = now;
      return true;
    }
    // An engine that has only ever said zero has no clock to hold it to.
    if (this.boots === 0 && this.time === 0) return true;
    return boots === this.boots && time >= this.timeAt(now) - TIME_WINDOW;
  }

  timeAt(now: number): number {
    return this.time + Math.max(0, Math.floor((now - this.heardAt) / 1000));
  }
}
