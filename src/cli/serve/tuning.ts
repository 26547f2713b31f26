import { existsSync, readdirSync } from 'node:fs';
import { getPriority, setPriority } from 'node:os';
import { setFlagsFromString } from 'node:v8';

const YIELDING = 8;
const LOWEST_PRIORITY = 19;

/** V8 lets garbage grow to four times the live heap on a host with memory to spare. Collecting sooner costs nothing measurable. */
export function keepHeapSmall(): void {
  setFlagsFromString('--heap-growing-percent=40');
}

/** The threads that this process has so far. Only Linux lists them, and gives each a priority of its own. */
export function threadIds(): number[] {
  return existsSync('/proc/self/task') ? readdirSync('/proc/self/task').map(Number) : [];
}

/**
 * Short of CPU, the listener must come first: what it reads can wait in a queue, and what it does not is lost.
 * V8's compilers and collectors come last, or each of their rounds would hold up alerts. Lowering needs no privilege.
 */
export function yieldToListener(threads: number[]): void {
  // Else the listener's own collections would wait for helpers that now come second.
  setFlagsFromString('--no-parallel-scavenge');
  for (const id of threads.filter((one) => existsSync(`/proc/self/task/${one}`))) {
    const isMain = id === process.pid;
    setPriority(id, isMain ? Math.min(getPriority(id) + YIELDING, LOWEST_PRIORITY) : LOWEST_PRIORITY);
  }
}
