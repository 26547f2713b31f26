import fc from 'fast-check';
import { expect, test } from 'vitest';
import { jsonBytes } from '../../src/core/json-bytes.ts';

test('the bytes are those of JSON.stringify, wherever the long lists are', () => {
  const item = fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.constant(undefined), fc.constant('• ü \ud800'));
  const long = fc.tuple(item, fc.constantFrom(0, 64, 65, 128, 200)).map(([one, length]) => Array(length).fill(one));
  const { value } = fc.letrec((inner) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      item,
      long,
      fc.array(inner('value'), { maxLength: 3 }),
      fc.dictionary(fc.string(), inner('value'), { maxKeys: 3 }),
    ),
  }));
  const property = fc.property(fc.record({ first: value, alerts: long, last: value }), (whole) => {
    expect(jsonBytes(whole).toString()).toBe(JSON.stringify(whole));
  });
  fc.assert(property, { seed: 17, numRuns: 300 });
});
