import { HOUR, MINUTE, SECOND } from '../../core/duration.ts';
import type { Rate } from '../../notify/channel-fields.ts';
import type { ChannelStore } from './persisted-map.ts';

export const NEVER = Number.POSITIVE_INFINITY;

const LONGEST_BACKOFF = MINUTE;
const LONGEST_PAUSE = HOUR;

interface State {
  /** When the allowance will be whole again: the generic cell rate algorithm. */
  restoredAt: number;
  /** As the service asked. */
  notBefore: number;
  /** When these were worked out. */
  at: number;
}

/** About a second at first. The jitter keeps several installations from retrying in step. */
function backoff(failures: number): number {
  return Math.round(Math.min(LONGEST_BACKOFF, SECOND * 1.6 ** (failures - 1)) * (1 - Math.random() / 4));
}

/** When a channel may next send. It is stored, so that a restart neither bursts nor ignores a Retry-After. */
export class RateLimiter {
  readonly rate: Rate;
  private readonly state: State;
  private readonly save: (state: State) => void;
  /** Back-off is not stored: a restart or a reload may bring the remedy, so it tries at once. */
  private failures = 0;
  private retryAt = 0;

  constructor(store: ChannelStore, rate: Rate) {
    this.rate = rate;
    [this.state, this.save] = store.single('pace', { restoredAt: 0, notBefore: 0, at: 0 });
  }

  /** A clock that was set back across a restart must not lengthen the wait. */
  readyAt(now: number): number {
    const { state } = this;
    const step = Math.min(0, now - state.at);
    state.restoredAt += step;
    state.notBefore += step;
    state.at += step;
    const { every, burst } = this.rate;
    return Math.max(this.retryAt, state.notBefore, every > 0 ? state.restoredAt - every * (burst - 1) : 0);
  }

  /** Counted from the end of a try, since the service saw the request at some unknown time before that. */
  tried(now: number, willRetry: boolean, pause = 0): void {
    const { state } = this;
    this.failures = willRetry ? this.failures + 1 : 0;
    this.retryAt = willRetry ? now + backoff(this.failures) : 0;
    state.notBefore = now + Math.min(pause, LONGEST_PAUSE);
    state.restoredAt = Math.max(state.restoredAt, now) + this.rate.every;
    state.at = now;
    this.save(state);
  }

  hold(until: number): void {
    this.retryAt = until;
  }
}
