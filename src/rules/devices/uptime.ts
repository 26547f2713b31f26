import { DAY, MINUTE, SECOND } from '../../core/duration.ts';

/** sysUpTime counts hundredths of a second. */
export const TICK = 10;
/** The longest that an inform's retries, or a device's queue of traps, are taken to last. */
export const LONGEST_DELAY = 10 * MINUTE;
/** The same for a plain trap, which nobody sends again. */
export const LONGEST_TRAP_DELAY = MINUTE;

/** In milliseconds. The standard's wrap comes first; some agents count in a signed number, or in milliseconds. */
const WRAPS = [2 ** 32 * TICK, 2 ** 31 * TICK, 2 ** 32];
const DRIFT = 0.01;

/**
 * `steady`: it fits the traps before it. `restarted`: it has started again from zero. `jumped`: no one clock could
 * show both it and the last, as where several agents or a relay share an address.
 */
export type UptimeVerdict = 'unknown' | 'steady' | 'restarted' | 'jumped';

/** One device's sysUpTime, as its traps have shown it. */
export class Uptime {
  ticks = 0;
  /** When `ticks` was received; 0 before the first. */
  at = 0;
  /** It has been seen to keep time. */
  runs = false;
  distrustedUntil = 0;

  isTrusted(now: number): boolean {
    return now >= this.distrustedUntil;
  }

  read(ticks: number, now: number, longestDelay: number): UptimeVerdict {
    const elapsed = now - this.at;
    if (ticks === this.ticks && elapsed < SECOND && this.runs) return 'steady';
    if (this.at === 0 || ticks === this.ticks) return this.start(ticks, now, 'unknown');
    const drift = elapsed * DRIFT;
    const expected = this.ticks * TICK + elapsed;
    const behind = this.unwrapped(expected, LONGEST_DELAY + drift / 10, ticks * TICK) - ticks * TICK;
    const bootedSince = ticks * TICK <= elapsed + 5 * SECOND;
    if (bootedSince && behind > longestDelay + drift && (ticks < this.ticks || this.runs)) {
      return this.start(ticks, now, this.isTrusted(now) ? 'restarted' : 'unknown');
    }
    if (Math.abs(behind) > LONGEST_DELAY + drift) {
      this.distrustedUntil = now + DAY;
      return this.start(ticks, now, 'jumped');
    }
    // A late trap does not turn the clock back.
    if (behind <= elapsed) {
      this.runs ||= Math.abs(behind) < elapsed / 10;
      this.ticks = ticks;
      this.at = now;
    }
    return 'steady';
  }

  /** What a counter shows after `expected`, if a wrap brings that near what it does show. */
  private unwrapped(expected: number, tolerance: number, shown: number): number {
    if (Math.abs(expected - shown) <= tolerance) return expected;
    for (const wrap of WRAPS) {
      const wrapped = expected - Math.round((expected - shown) / wrap) * wrap;
      if (this.ticks * TICK < wrap && shown < wrap && Math.abs(wrapped - shown) <= tolerance) return wrapped;
    }
    return expected;
  }

  private start(ticks: number, now: number, verdict: UptimeVerdict): UptimeVerdict {
    this.ticks = ticks;
    this.at = now;
    this.runs = false;
    return verdict;
  }
}

export function longestDelayOf(pdu: string): number {
  return pdu === 'inform' ? LONGEST_DELAY : LONGEST_TRAP_DELAY;
}
