import { Worker } from 'node:worker_threads';
import { compile, type Progress } from './compile.ts';
import { toBytes } from './compiled/bytes.ts';
import type { Sources } from './sources/sources.ts';

/** Nearly all that a load makes lives to its end, so a larger nursery only costs memory. */
const NURSERY_MB = 12;

/**
 * Compiles to the bytes of a cache file on a thread of its own. A reload then takes no time from the traps, and the
 * memory of the parse goes back to the system when the thread ends.
 */
export async function compileApart(sources: Sources, progress?: Progress): Promise<Uint8Array> {
  // A thread can only run the built files.
  if (import.meta.url.endsWith('.ts')) return toBytes((await compile(sources, progress)).compiled);
  const thread = new Worker(new URL('./compile-thread.js', import.meta.url), {
    workerData: sources,
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: NURSERY_MB },
  });
  return new Promise((resolve, reject) => {
    thread
      .on('message', (message: string | Uint8Array) =>
        typeof message === 'string' ? progress?.(message) : resolve(message),
      )
      .on('error', reject)
      .on('exit', () => reject(new Error('the thread that reads MIBs ended with no result')));
  });
}
