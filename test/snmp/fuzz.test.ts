// A short run of what `npm run fuzz` does at length.
import { expect, test } from 'vitest';
import { seeded } from '../../bench/fuzz/mutate.ts';
import { captureTarget, datagramTarget, exercise, floodTarget } from '../../bench/fuzz/targets.ts';
import { loadMibs } from '../../src/mib/load.ts';

test('changed datagrams reach every check, and break nothing', async () => {
  const counts = exercise(datagramTarget(seeded(1), await loadMibs({ systemPaths: [] })), 30_000);
  const deep = ['accepted', 'malformed', 'not_a_notification', 'wrong_digest', 'decryption_failed', 'unknown_engine'];
  expect(Object.keys(counts)).toEqual(expect.arrayContaining(deep));
});

test('changed recordings break nothing', () => {
  expect(Object.keys(exercise(captureTarget(seeded(1)), 20_000)).sort()).toEqual(['damaged', 'errors', 'read']);
});

test('made-up engine IDs and users keep no genuine trap out', () => {
  const counts = exercise(floodTarget(seeded(1), false), 5000);
  expect(Object.keys(counts).sort()).toEqual(['accepted', 'unknown_user', 'wrong_digest']);
});
