import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { shippedPath } from '../../src/core/shipped.ts';
import { jsonLines, trapline } from '../support/cli.ts';
import { hasShared, SHARED, scratch } from '../support/scratch.ts';

const packs = readdirSync(shippedPath('rules'), { recursive: true })
  .filter((path) => path.endsWith('.yaml'))
  .map((path) => basename(path));

/** The packs with a test that passed. */
async function passing(...options: string[]) {
  const { code, stdout, stderr } = await trapline(['test', '--shipped', '--json', ...options], { cwd: scratch() });
  const results = jsonLines(stdout);
  expect(results.filter(({ status }) => status === 'failed')).toEqual([]);
  expect(code, stderr).toBe(0);
  return new Set(results.filter(({ status }) => status === 'passed').map(({ file }) => basename(file)));
}

test('each pack has tests, and they pass', async () => {
  expect(await passing()).toEqual(new Set(packs));
});

test.skipIf(!hasShared)("with the vendors' own MIBs, they pass too (skips without the shared MIBs)", async () => {
  expect(await passing('--mibs', join(SHARED, 'mibs/devices'))).toEqual(new Set(packs));
});
