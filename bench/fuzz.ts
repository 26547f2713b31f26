// npm run fuzz -- [--count 10000000] [--seed 1] [--only datagrams|captures|flood|signed-flood]
// Feeds changed and made-up input to the decoder, USM and the capture reader. Fails on an error, a hang or growth.
import { parseArgs } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { loadMibs } from '../src/mib/load.ts';
import { seeded } from './fuzz/mutate.ts';
import { captureTarget, datagramTarget, exercise, floodTarget, type Target } from './fuzz/targets.ts';

const BATCH = 10_000;
/** A batch takes well under a second. */
const HANG_MS = 30_000;
/** Over the second half of a run, by when the bounded caches are full. Some empty themselves and fill again. */
const MAX_GROWTH_MIB = 32;

const { values: options } = parseArgs({
  options: {
    count: { type: 'string', default: '10000000' },
    seed: { type: 'string', default: '1' },
    only: { type: 'string' },
  },
});
const count = Number(options.count);
const seed = Number(options.seed);

const mibs = await loadMibs({ systemPaths: [] });
const RUNS: Record<string, [make: () => Target, inputs: number]> = {
  datagrams: [() => datagramTarget(seeded(seed), mibs), count],
  captures: [() => captureTarget(seeded(seed)), count],
  flood: [() => floodTarget(seeded(seed), false), count / 10],
  'signed-flood': [() => floodTarget(seeded(seed), true), count / 50],
};
const chosen = Object.entries(RUNS).filter(([name]) => name === (options.only ?? name));
if (!(count > 0) || !Number.isInteger(seed) || chosen.length === 0) {
  console.error(`usage: npm run fuzz -- [--count N] [--seed N] [--only ${Object.keys(RUNS).join('|')}]`);
  process.exit(2);
}

setFlagsFromString('--expose-gc');
const collectGarbage: () => void = runInNewContext('gc');

function liveMiB(): number {
  // Buffers are freed by the collection after the one that finds them.
  collectGarbage();
  collectGarbage();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 2 ** 20;
}

for (const [name, [make, inputs]] of chosen) {
  const target = make();
  const counts: Record<string, number> = {};
  const batches = Math.ceil(inputs / BATCH / 2);
  const started = process.cpuUsage();
  const memory = [liveMiB()];
  for (let half = 0; half < 2; half++) {
    // The time limit of a script also stops a loop that never yields.
    const batch = (): unknown => exercise(target, BATCH, counts);
    for (let done = 0; done < batches; done++) runInNewContext('batch()', { batch }, { timeout: HANG_MS });
    memory.push(liveMiB());
  }
  const { user, system } = process.cpuUsage(started);
  const [, middle = 0, end = 0] = memory;
  console.log(`${name}: ${2 * batches * BATCH} inputs, seed ${seed}, ${((user + system) / 1e6).toFixed(0)} s of CPU`);
  console.log(`  MiB live at the start, middle and end: ${memory.map((size) => size.toFixed(1)).join(', ')}`);
  console.log(
    `  ${Object.entries(counts)
      .map(([outcome, times]) => `${outcome} ${times}`)
      .join(', ')}`,
  );
  if (end - middle > MAX_GROWTH_MIB) throw new Error(`${name}: memory grew by ${(end - middle).toFixed(0)} MiB`);
}
