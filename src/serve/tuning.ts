import { getPriority, setPriority } from 'node:os';
import { setFlagsFromString } from 'node:v8';

const YIELDING = 5;
const LOWEST_PRIORITY = 19;

/** V8 lets garbage grow to four times the live heap on a host with memory to spare. Collecting sooner costs nothing measurable. */
export function keepHeapSmall(): void {
  setFlagsFromString('--heap-growing-percent=25');
}

/**
 * Short of CPU, the listener must come first: what it reads can wait in a queue, and what it does not is lost. On Linux
 * this lowers the calling thread alone, which needs no privilege.
 */
export function yieldToListener(): void {
  if (process.platform === 'linux') setPriority(Math.min(getPriority() + YIELDING, LOWEST_PRIORITY));
}
