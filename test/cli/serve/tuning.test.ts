import { afterEach, expect, test, vi } from 'vitest';
import { startAgainSmaller } from '../../../src/cli/serve/tuning.ts';

afterEach(() => vi.unstubAllGlobals());

/** What a process like this is replaced with, if anything. */
function replacement(traits) {
  const execve = vi.fn();
  const node24 = { platform: 'linux', versions: { node: '24.1.0' }, execPath: 'node', execArgv: [], env: {} };
  vi.stubGlobal('process', { ...node24, argv: ['node', 'main.js', 'serve'], execve, ...traits });
  startAgainSmaller();
  vi.unstubAllGlobals();
  return execve.mock.calls[0];
}

test("on Node 24 serve starts again, once, and the user's own flags and variables win", () => {
  const [, args, env] = replacement({ execArgv: ['--maglev'], env: { MALLOC_ARENA_MAX: '4' } });
  expect(args).toEqual(['node', '--max-semi-space-size=16', '--no-maglev', '--maglev', 'main.js', 'serve']);
  expect(env).toEqual({ MALLOC_ARENA_MAX: '4' });
  expect(replacement({ execArgv: args.slice(1, -2) })).toBeUndefined();
});

test.each([
  { versions: { node: '22.20.0' } },
  { platform: 'win32' },
  { channel: {} },
  { env: { NODE_OPTIONS: '--max-semi-space-size=64' } },
])('it does not with %j', (traits) => {
  expect(replacement(traits)).toBeUndefined();
});
