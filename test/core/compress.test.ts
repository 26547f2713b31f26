import { afterEach, expect, test, vi } from 'vitest';
import { packJson, unpackJson } from '../../src/core/compress.ts';

afterEach(() => vi.useRealTimers());

const large = (name, characters = 20_000) => ({ text: name.padEnd(characters) });
const packed = (value) => packJson(Buffer.from(JSON.stringify(value)), value);

test('a value that will not change is handed over once, and is then parsed like any other', () => {
  const value = large('once');
  const text = packed(value);
  expect(unpackJson(text)).toBe(value);
  expect(unpackJson(text)).not.toBe(value);
  expect(unpackJson(text)).toEqual(value);
});

test('what nobody takes is bounded, and makes room in time', () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  const isKept = (value) => unpackJson(packed(value)) === value;
  packed(large('abandoned', 23 * 2 ** 20));
  expect(isKept(large('next', 2 ** 21))).toBe(false);
  vi.advanceTimersByTime(30_000);
  expect(isKept(large('next', 2 ** 21))).toBe(true);
});
