import { setImmediate as nextTurn } from 'node:timers/promises';

const SLICE_MS = 4;

/** The stages and the API can share a thread, so long work runs in short slices: `if (slice.due) await slice.rest()`. */
export class TimeSlice {
  private since = performance.now();

  get due(): boolean {
    return performance.now() - this.since > SLICE_MS;
  }

  async rest(): Promise<void> {
    await nextTurn();
    this.since = performance.now();
  }
}
