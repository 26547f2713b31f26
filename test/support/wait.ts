import { setTimeout as sleep } from 'node:timers/promises';

/** Polls until `probe` gives something truthy without throwing, and returns that. */
export async function until<T>(what: string, probe: () => T | Promise<T>, limit = 60_000) {
  const deadline = performance.now() + limit;
  let failure: unknown;
  while (performance.now() < deadline) {
    try {
      const found = await probe();
      if (found) return found;
    } catch (error) {
      failure = error;
    }
    await sleep(25);
  }
  throw new Error(`gave up waiting for ${what}`, { cause: failure });
}
