import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';

const EFFECT_WAIT_MS = 3000;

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

/** Waits briefly for the effect of a command, so that a read after a write sees it. False if it did not show. */
export async function soon(shows: () => Promise<boolean>): Promise<boolean> {
  const deadline = performance.now() + EFFECT_WAIT_MS;
  for (let pause = 5; !(await shows()); pause = Math.min(2 * pause, 200)) {
    if (performance.now() > deadline) return false;
    await sleep(pause);
  }
  return true;
}
