import { existsSync, readdirSync } from 'node:fs';
import { getPriority, setPriority } from 'node:os';
import { setFlagsFromString } from 'node:v8';

const YIELDING = 8;
const LOWEST_PRIORITY = 19;

/** V8 lets garbage grow to four times the live heap on a host with memory to spare. Collecting sooner costs nothing measurable. */
export function keepHeapSmall(): void {
  setFlagsFromString('--heap-growing-percent=40');
}

/** A storm begins on code that V8 has yet to compile. With less inlining, that takes half the CPU, and runs as fast. */
export function compileSooner(): void {
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=200');
}

/**
 * In a storm, Node 24 takes some 140 MB more than Node 20: for young objects, for its Maglev compiler, and in malloc's
 * arenas. These can be set only at the start, so the process replaces itself and keeps its id. It does not where the
 * user has sized the young objects, or a parent such as `node --watch` holds a channel to it.
 */
export function startAgainSmaller(): void {
  const { execve } = process as { execve?(file: string, args: string[], env: NodeJS.ProcessEnv): never };
  const { execPath, execArgv, argv, env } = process;
  const isSized = /semi[-_]space/.test(`${execArgv} ${env.NODE_OPTIONS}`);
  if (!execve || process.platform !== 'linux' || Number.parseInt(process.versions.node, 10) < 24) return;
  if (isSized || process.channel) return;
  const flags = ['--max-semi-space-size=16', '--no-maglev', ...execArgv];
  execve(execPath, [execPath, ...flags, ...argv.slice(1)], { MALLOC_ARENA_MAX: '1', ...env });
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
