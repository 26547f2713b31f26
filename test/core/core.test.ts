import { describe, expect, test, vi } from 'vitest';
import { bindError } from '../../src/core/bind-error.ts';
import { steadyClock } from '../../src/core/clock.ts';
import { formatDuration, parseDuration } from '../../src/core/duration.ts';
import { parseEndpoint } from '../../src/core/endpoint.ts';
import { lockFolder } from '../../src/core/folder-lock.ts';
import { ThrottledLog } from '../../src/core/throttled-log.ts';
import { scratch } from '../support/scratch.ts';

test.for<[string, number | null]>([
  ['0', 0],
  ['250ms', 250],
  ['1h 30M', 5_400_000],
  ['1.5d', 129_600_000],
  ['30', null],
  ['', null],
  ['-1s', null],
  ['5m later', null],
  ['9999w', null],
])('the duration "%s" is %s ms', ([text, milliseconds]) => {
  expect(parseDuration(text)).toBe(milliseconds);
});

test('a duration is said in its two largest units', () => {
  expect([0, 250, 45_000, 200_000, 3_601_000, 187_200_000].map(formatDuration)).toEqual([
    '0s',
    '250ms',
    '45s',
    '3m 20s',
    '1h',
    '2d 4h',
  ]);
});

test('an endpoint is an address and a port, and nothing like one', () => {
  expect(parseEndpoint('[::1]:162')).toEqual({ host: '::1', port: 162 });
  expect(parseEndpoint('nms.example.org', 162)).toEqual({ host: 'nms.example.org', port: 162 });
  for (const text of ['162', '::1', '1.2.3:4', '1.2.3.4:65536', '[nms]:1', 'a b:1'])
    expect(parseEndpoint(text)).toBeNull();
});

test('a port that is not permitted gets a remedy', () => {
  const refused = Object.assign(new Error('bind EACCES'), { code: 'EACCES' });
  expect(bindError(refused, { host: '::', port: 162 }, 'UDP').message).toMatch(/\[::\]:162.*CAP_NET_BIND_SERVICE/);
});

describe('the steady clock', () => {
  function rig() {
    const time = { wall: 1_000_000, elapsed: 0 };
    const now = steadyClock(
      () => time.wall,
      () => time.elapsed,
    );
    return (passing: number, step = 0) => {
      time.wall += passing + step;
      time.elapsed += passing;
      return now();
    };
  }

  test('takes a step forwards at once', () => {
    expect(rig()(10, 60_000)).toBe(1_060_010);
  });

  test('runs on a little slow after a step back, until the system has caught up', () => {
    const pass = rig();
    expect([pass(1000, -1000), pass(1000), pass(8000), pass(1000)]).toEqual([
      1_000_900, 1_001_800, 1_009_000, 1_010_000,
    ]);
  });
});

test('a throttled log bounds its subjects, and then says what it left out', () => {
  vi.useFakeTimers();
  const warn = vi.fn();
  const log = new ThrottledLog({ debug: warn, info: warn, warn, error: warn }, 2);
  for (const subject of ['a', 'a', 'b', 'c', 'd']) log.warn(subject, `from ${subject}`);
  vi.advanceTimersByTime(60_000);
  log.warn('c', 'from c');
  vi.useRealTimers();
  expect(warn.mock.calls.map(([message]) => message)).toEqual([
    'from a',
    'from b',
    '3 more in the last minute, like: from a',
    'from c',
  ]);
});

test('of many that ask for a folder at once, one gets it, until it lets go', async () => {
  const folder = scratch();
  const locks = (await Promise.all([1, 2, 3, 4].map(() => lockFolder(folder)))).filter((lock) => lock !== null);
  expect(locks).toHaveLength(1);
  locks[0].release();
  const next = await lockFolder(folder);
  expect(next).not.toBeNull();
  next?.release();
});
