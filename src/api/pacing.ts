import { setImmediate as nextTurn } from 'node:timers/promises';

const SLICE_MS = 4;

/** The API can share a thread with the correlator, so long work runs in short slices: `if (pace.due) await pace.rest()`. */
export class Pace {
  private since = performance.now();

  get due(): boolean {
    return performance.now() - this.since > SLICE_MS;
  }

  async rest(): Promise<void> {
    await nextTurn();
    this.since = performance.now();
  }
}

export function* chunks<Item>(items: readonly Item[], size: number): Generator<Item[]> {
  for (let at = 0; at < items.length; at += size) yield items.slice(at, at + size);
}

/** A body that is made only as fast as the client reads it, and no further once the client has gone. */
export function streamOf(pieces: AsyncIterator<string>): ReadableStream<Uint8Array> {
  return new ReadableStream({
    async pull(controller) {
      await nextTurn();
      const { done, value } = await pieces.next();
      if (done) controller.close();
      else controller.enqueue(Buffer.from(value));
    },
    async cancel() {
      await pieces.return?.();
    },
  });
}
