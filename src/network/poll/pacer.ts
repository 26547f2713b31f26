/** Timers are too coarse to space single requests, so this long a share of the rate may go at once. */
const BURST_MS = 50;

/** Gives out turns at a steady rate, in the order that they were asked for. */
export class Pacer {
  private readonly gap: number;
  private nextAt = 0;

  constructor(perSecond: number) {
    this.gap = 1000 / perSecond;
  }

  /** Takes a turn, and gives the milliseconds until it comes. */
  take(): number {
    const now = performance.now();
    this.nextAt = Math.max(this.nextAt, now) + this.gap;
    return Math.max(0, Math.floor((this.nextAt - this.gap - now) / BURST_MS) * BURST_MS);
  }
}
