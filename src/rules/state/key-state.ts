import { HOUR, SECOND } from '../../core/duration.ts';
import type { Alert } from '../../core/model/alert.ts';
import type { Timing } from '../rule.ts';

/** What an alert says. It is written from the trap that raised it, and repeats of that trap leave it alone. */
export type Details = Pick<
  Alert,
  | 'rule'
  | 'device'
  | 'key'
  | 'severity'
  | 'summary'
  | 'labels'
  | 'address'
  | 'runbook'
  | 'trap'
  | 'trapOid'
  | 'wasAutomatic'
  | 'varbinds'
  | 'about'
  | 'routine'
  | 'judgement'
> & {
  /** Where the trap came from, if not from the device's first address. */
  origin?: string | undefined;
};

const NEVER = Number.POSITIVE_INFINITY;
/** Shared, and never written to. */
const NO_TIMES: number[] = [];
/** For a routine alert whose rule has no `expire`. */
const ROUTINE_EXPIRE = 12 * HOUR;
/** How long a flapping alert stays cleared before it says so. */
const LULL = { least: SECOND, most: 60 * SECOND };

/** The alert was raised before its device restarted. */
export interface Doubt {
  /** When it ends, unless it is raised again. */
  readonly until: number;
  /** By a trap, and not by the uptime alone. */
  readonly announced: boolean;
}

/** One rule's view of one key on one device: the meaning of `for`, `threshold`, `after`, `absent`, `flap` and `expire`. */
export class KeyState {
  readonly timing: Timing;
  /** Whether the problem is there, by the last trap that counted. */
  raised = false;
  firing = false;
  flapping = false;
  count = 0;
  firstSeen = 0;
  lastSeen = 0;
  raisedAt = 0;
  /** When `raised` changed, within the flap window; while flapping, only the last time. */
  changes: number[] = NO_TIMES;
  /** The raises within the threshold window, until there are enough. */
  hits: number[] = NO_TIMES;
  /** When the `after` trap last came. */
  precededAt: number | null = null;
  /** When the trap that `absent` waits for last came, until it is overdue. */
  heardAt: number | null = null;
  /** It is flapping, and says that its last trap was a clear. */
  inLull = false;
  /** While it has been flapping, people have been told that its words changed. */
  rewordingTold = false;
  /** Its last raise was routine. */
  selfEnding = false;
  doubt: Doubt | undefined = undefined;

  constructor(timing: Timing) {
    this.timing = timing;
  }

  /** Whether raises are past the threshold, and only add to the count. */
  get open(): boolean {
    return this.raised || this.firing;
  }

  /** Whether it waits out `for`. */
  get pending(): boolean {
    return this.raised && !this.firing;
  }

  isPreceded(now: number): boolean {
    return this.precededAt !== null && now - this.precededAt <= this.timing.afterWithin;
  }

  /** False while the threshold is not reached. */
  raise(now: number): boolean {
    this.doubt = undefined;
    if (this.open) {
      this.count++;
      this.lastSeen = now;
      if (!this.raised) this.begin(now);
      return true;
    }
    const hits = this.passThreshold(now);
    if (!hits) return false;
    this.count = hits.length;
    this.firstSeen = hits[0] ?? now;
    this.lastSeen = now;
    this.begin(now);
    return true;
  }

  clear(now: number): void {
    if (!this.raised) return;
    const { flapping } = this;
    this.raised = false;
    this.doubt = undefined;
    this.noteChange(now);
    this.firing = this.flapping;
    this.inLull = this.flapping && !flapping;
  }

  /** The trap that `absent` waits for came. False while the threshold for starting to wait is not reached. */
  hear(now: number): boolean {
    if (this.heardAt === null && !this.open && !this.passThreshold(now)) return false;
    this.clear(now);
    this.heardAt = now;
    return true;
  }

  /** Ends the alert whatever the traps said. */
  dismiss(): void {
    this.raised = this.firing = this.flapping = this.inLull = this.rewordingTold = false;
    this.doubt = undefined;
    this.changes = NO_TIMES;
  }

  /** When time alone next changes something, or else when there is nothing left worth remembering. */
  deadline(): number {
    const { timing } = this;
    const overdue = this.heardAt === null ? NEVER : this.heardAt + timing.absent;
    if (this.flapping) return Math.min(overdue, this.calmAt(), this.lullAt());
    if (this.raised) return Math.min(this.firing ? NEVER : this.raisedAt + timing.for, this.expiresAt());
    if (overdue !== NEVER) return overdue;
    const lastUse = Math.max(
      (this.changes.at(-1) ?? -NEVER) + timing.flapWithin,
      (this.hits.at(-1) ?? -NEVER) + timing.thresholdWithin,
      (this.precededAt ?? -NEVER) + timing.afterWithin,
    );
    return lastUse + 1;
  }

  isSpent(now: number): boolean {
    return !this.open && this.heardAt === null && this.deadline() <= now;
  }

  /** Takes the one step that is due at `now`, which is `deadline()`. True where the problem expired. */
  elapse(now: number): boolean {
    if (this.heardAt !== null && this.heardAt + this.timing.absent <= now) {
      this.miss(now);
    } else if (this.flapping && this.calmAt() > now) {
      this.inLull = this.lullAt() <= now;
    } else if (this.flapping) {
      this.flapping = this.inLull = this.rewordingTold = false;
      this.changes = NO_TIMES;
      this.firing = this.raised;
      return this.raised && this.expire(now);
    } else if (this.raised && !this.firing && this.raisedAt + this.timing.for <= now) {
      this.firing = true;
    } else if (this.raised) {
      return this.expire(now);
    }
    return false;
  }

  private miss(now: number): void {
    this.heardAt = null;
    if (!this.firing) [this.count, this.firstSeen] = [0, now];
    this.count++;
    this.lastSeen = now;
    this.begin(now);
  }

  private begin(now: number): void {
    this.raised = true;
    this.inLull = false;
    this.raisedAt = now;
    this.noteChange(now);
    if (this.flapping || this.timing.for === 0) this.firing = true;
  }

  private expire(now: number): boolean {
    if (this.expiresAt() > now) return false;
    this.raised = this.firing = false;
    this.doubt = undefined;
    return true;
  }

  /** The raises that reach the threshold, which uses them up; null while they are too few. */
  private passThreshold(now: number): number[] | null {
    const hits = slide(this.hits, now, this.timing.thresholdWithin);
    this.hits = hits;
    if (hits.length < this.timing.thresholdCount) return null;
    this.hits = NO_TIMES;
    return hits;
  }

  private noteChange(now: number): void {
    if (this.flapping) {
      this.changes[0] = now;
    } else if (this.timing.flapChanges > 0) {
      this.changes = slide(this.changes, now, this.timing.flapWithin);
      this.flapping = this.changes.length >= this.timing.flapChanges;
      if (this.flapping) this.changes = [now];
    }
  }

  private calmAt(): number {
    return (this.changes[0] ?? 0) + this.timing.flapWithin;
  }

  private lullAt(): number {
    if (this.raised || this.inLull) return NEVER;
    // Saying so is a change for dispatch. A storm makes few, since it raises again within its usual time.
    const usual = Math.floor((this.lastSeen - this.firstSeen) / Math.max(1, this.count - 1) / SECOND) * SECOND;
    return (this.changes[0] ?? 0) + Math.min(Math.max(usual, LULL.least), LULL.most);
  }

  private expiresAt(): number {
    const expire = this.timing.expire || (this.selfEnding ? ROUTINE_EXPIRE : NEVER);
    return Math.min(this.lastSeen + expire, this.doubt?.until ?? NEVER);
  }
}

/** Adds `now` to a window, and takes out what is older than `width`. */
function slide(times: number[], now: number, width: number): number[] {
  // Most windows only ever hold one time, and a push would reserve room for 17.
  if (times.length === 0) return [now];
  times.push(now);
  while ((times[0] ?? now) < now - width) times.shift();
  return times;
}
