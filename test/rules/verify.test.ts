import { expect, test } from 'vitest';
import { compile } from './rig.ts';

const ruleWith = (verify: string, key = '[ifIndex]') =>
  compile(`rules: [{ id: r, raise: linkDown, clear: linkUp, key: ${key}, verify: ${verify} }]`).get('r');

test('verify asks for the object at the instance of the key', () => {
  expect(ruleWith('{ read: ifOperStatus, clear: [up, 5] }').verify({ ifIndex: '7' })).toEqual([
    { oid: '1.3.6.1.2.1.2.2.1.8.7', name: 'ifOperStatus', clear: { 1: 'up', 5: 'dormant' } },
  ]);
  const byOid = ruleWith('{ read: .1.3.6.1.4.1.32473.1, instance: ifIndex, clear: 0 }', '[ifDescr, ifIndex]');
  expect(byOid.verify({ ifDescr: 'Gi1', ifIndex: '7' })).toMatchObject([{ oid: '1.3.6.1.4.1.32473.1.7' }]);
});

test('a key that is no instance asks nothing', () => {
  const rule = ruleWith('{ read: ifOperStatus, clear: up }');
  expect(['', 'Gi1', '1..2'].flatMap((ifIndex) => rule.verify({ ifIndex }))).toEqual([]);
});

test.each([
  ['{ read: ifOperStatos, clear: up }', /unknown object "ifOperStatos".*ifOperStatus/],
  ['{ read: ifOperStatus, clear: dormnt }', /has no value "dormnt".*dormant/],
  ['{ read: ifOperStatus, instance: ifIndx, clear: up }', /no part "ifIndx".*ifIndex/],
])('%s is refused, with the nearest spelling', (verify, message) => {
  expect(() => ruleWith(verify)).toThrow(message);
});
