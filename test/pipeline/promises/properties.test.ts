import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { play, plots } from './plots.ts';

const runs = {
  seed: Number(process.env.PROPERTY_SEED ?? 15),
  numRuns: Number(process.env.PROPERTY_RUNS ?? 100),
  endOnFailure: !process.env.SHRINK,
};

// The jitter of retries.
vi.spyOn(Math, 'random').mockReturnValue(0.5);

test('no fault is hidden, each end is told, and the list follows the devices', async () => {
  await fc.assert(
    fc.asyncProperty(plots, async (plot) => {
      expect(await play(plot)).toEqual([]);
    }),
    runs,
  );
});
